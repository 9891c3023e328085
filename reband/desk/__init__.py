"""The Secretariat's dashboard, and its report to the Panel."""
