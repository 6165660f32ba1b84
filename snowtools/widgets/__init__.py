"""Interactive views for the notebooks and the workbench."""
