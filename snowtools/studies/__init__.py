"""One recipe per study, composed from the layers before this one."""
