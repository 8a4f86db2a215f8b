"""Sites and their settings: edits, storage and batch runs."""
