"""What a user gets who chooses nothing, on a page, from the command and in Python.

A fat's defaults belong to that fat: `read_fats` gives it its usual form, its measured curve and its placement.
"""

from tpc_core.models.wesdorp import COUNTED

BEST = "best"
DEFAULT_MODELS = (BEST, "tpc-a", "tpc-b")
DEFAULT_PAIRS = COUNTED
DEFAULT_STARTS = {"wesdorp": "tpc-a", "configurational": "configurational"}  # the families that can be refitted
FORM_OF_A_PAIR = "beta"
PLANT_TEMPERATURES = tuple(range(10, 75, 5))  # °C
