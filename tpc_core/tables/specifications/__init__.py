"""The formulator's sheet: for each fat its parent, iodine value, price and N-values, or some of these."""
