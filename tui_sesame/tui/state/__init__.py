"""What the workbench knows, apart from any terminal."""
