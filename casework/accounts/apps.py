from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "casework.accounts"
    verbose_name = "Access"
