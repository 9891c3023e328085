"""How Django itself writes dates, as in the admin's lists."""
