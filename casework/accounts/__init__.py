"""Signing in, API tokens, invitations, and who belongs to which organisation."""
