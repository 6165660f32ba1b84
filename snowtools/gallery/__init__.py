"""Every figure and table of the five studies: how it is redrawn, or why it is not."""
