"""Organisations and their people."""

from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower


class OrganisationKind(models.TextChoices):
    SECRETARIAT = "secretariat", "Secretariat"
    DISTRIBUTOR = "distributor", "Distributor"
    SUPPLIER = "supplier", "Supplier"
    CVA_REGISTRANT = "cva-registrant", "CVA Registrant"
    CUSTOMER = "customer", "Customer"
    AGENT = "agent", "Agent"
    AUTHORITY = "authority", "Authority"
    CONSUMER_BODY = "consumer-body", "Consumer Body"
    BANDING_AGENT = "banding-agent", "Banding Agent"


OVERSEER_KINDS = (OrganisationKind.SECRETARIAT, OrganisationKind.AUTHORITY)
REGISTRANT_KINDS = (OrganisationKind.SUPPLIER, OrganisationKind.CVA_REGISTRANT)


class OrganisationManager(models.Manager["Organisation"]):
    def distributors(self) -> "models.QuerySet[Organisation]":
        return self.filter(kind=OrganisationKind.DISTRIBUTOR)

    def registrants(self) -> "models.QuerySet[Organisation]":
        return self.filter(kind__in=REGISTRANT_KINDS)


class Organisation(models.Model):
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=OrganisationKind)
    code = models.CharField(
        max_length=20,
        blank=True,
        help_text="A distributor's two-digit id, or a Registrant's market participant id.",
    )

    objects: ClassVar[OrganisationManager] = OrganisationManager()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "code"], condition=~Q(code=""), name="one_organisation_a_code"
            )
        ]
        indexes = [models.Index(fields=["name", "id"], name="organisation_by_name")]

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser):
    """A person. What they may do follows from their organisation and their offices alone."""

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=200)
    organisation = models.ForeignKey(
        Organisation, null=True, blank=True, on_delete=models.PROTECT, related_name="people"
    )
    manages_people = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    is_superuser = models.BooleanField(
        default=False, editable=False, help_text="Grants nothing: 7.16 does not list superusers."
    )

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(Lower("email"), name="one_user_an_address")]

    def __str__(self) -> str:
        return self.name or self.email

    def works_for(self, *kinds: str) -> bool:
        return self.is_active and self.organisation is not None and self.organisation.kind in kinds

    @property
    def is_staff(self) -> bool:
        return self.works_for(OrganisationKind.SECRETARIAT)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.is_staff

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class Appointment(models.Model):
    """A Customer's authority for an agent or Registrant to act for it (7.2)."""

    customer = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="appointments_made"
    )
    agent = models.ForeignKey(
        Organisation, on_delete=models.PROTECT, related_name="appointments_held"
    )
    appointed_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["customer", "agent"],
                condition=Q(withdrawn_at=None),
                name="one_standing_appointment",
            )
        ]

    def __str__(self) -> str:
        return f"{self.agent} for {self.customer}"
