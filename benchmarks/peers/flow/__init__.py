"""A dispute's issue to the distributor, as a django-viewflow flow."""
