from django.apps import AppConfig


class PrivateNetworksConfig(AppConfig):
    name = "private_networks"
    verbose_name = "Private networks"
