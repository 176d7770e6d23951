"""The page for two triglycerides."""
