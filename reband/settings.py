"""Everything that differs between installations comes from the environment: docs/operations.md."""

import gc
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext

from reband import environment as env

django_stubs_ext.monkeypatch()
# At Python's own threshold of 700, a fifth of start-up and migration goes on looking for cycles.
# Ten times higher than this, each search holds up a request for 70 ms.
gc.set_threshold(5_000)

_PACKAGE = Path(__file__).resolve().parent
_MEGABYTE = 1024 * 1024

# Reband's own

DATA_DIR = env.data_dir()
DEMO = env.is_demo()
HTTPS_ONLY = not DEMO and env.flag("REBAND_HTTPS", True)
BASE_URL = env.url(
    "REBAND_BASE_URL",
    "https://localhost" if HTTPS_ONLY else "http://127.0.0.1:8000",
    schemes=("https", "http"),
).rstrip("/")
WORKING_DAY_CALENDAR = env.choice(
    "REBAND_CALENDAR", "england-and-wales", ("england-and-wales", "scotland", "great-britain")
)
CAP_FROM_FIRST_REQUEST = env.flag("REBAND_CAP_FROM_FIRST_REQUEST", False)
APPLICATION_TARGET_MONTHS = env.number("REBAND_APPLICATION_TARGET_MONTHS", 3, least=1)
DCP328_START_DATE = env.day("REBAND_DCP328_START_DATE", "2022-04-01")
DCP328_CHARGED_UNITS = env.choice(
    "REBAND_DCP328_CHARGED_UNITS", "boundary", ("boundary", "all-metering-points")
)
DCP328_BOUNDARY_DATA = env.choice("REBAND_DCP328_BOUNDARY_DATA", "supplied", ("supplied", "summed"))
PROXY_COUNT = env.number("REBAND_PROXY_COUNT", 0)
UPLOAD_LIMIT_BYTES = env.number("REBAND_UPLOAD_LIMIT_MB", 1024, least=1) * _MEGABYTE
TWO_FACTOR_REQUIRED = not DEMO
# Each takes a user, and says whether that person must use two-factor sign-in.
TWO_FACTOR_RULES = [
    "casework.accounts.two_factor.works_for_secretariat",
    "disputes.queries.committee.holds_office",
]

# Django

ROOT_URLCONF = "reband.urls"
WSGI_APPLICATION = "reband.wsgi.application"

INSTALLED_APPS = [
    "reband",
    "disputes",
    "reclassification",
    "private_networks",
    "rebates",
    "banding",
    "casework",
    "casework.accounts",
    "unfold",
    "unfold.contrib.filters",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "reband.middleware.ContentSecurityPolicy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "reband.limits.LimitRequestSize",
    "casework.accounts.middleware.RequireTwoFactor",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside this package, where APP_DIRS finds them.
        "DIRS": [] if (_PACKAGE / "templates").is_dir() else [_PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

DATABASES = {"default": env.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Rate limits are counted here, not in Redis, so that people can work while Redis is down.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "cache",
        "OPTIONS": {"MAX_ENTRIES": 5000},
    }
}

LANGUAGE_CODE = "en-gb"
FORMAT_MODULE_PATH = "reband.formats"
TIME_ZONE = "Europe/London"
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "reband.logs.DiscreetFormatter", "redact": not DEMO}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "waitress.queue": {"level": "ERROR"},
    },
}

# Files

STORAGES = {
    "default": env.file_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
MEDIA_ROOT = DATA_DIR / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

# Security

SECRET_KEY = env.secret_key(DATA_DIR)
ALLOWED_HOSTS = [
    urlsplit(BASE_URL).hostname,
    "127.0.0.1",
    "localhost",
    "[::1]",
    *env.words("REBAND_ALLOWED_HOSTS"),
]
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS_ONLY
SECURE_REDIRECT_EXEMPT = [r"^healthz/?$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS_ONLY else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS_ONLY
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXY_COUNT else None
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SESSION_COOKIE_AGE = 12 * 3600
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Signing in

AUTH_USER_MODEL = "casework.User"
AUTHENTICATION_BACKENDS = ["casework.accounts.backends.EmailBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 2 * 3600
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "/"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_ADAPTER = "casework.accounts.adapter.AccountAdapter"
ACCOUNT_FORMS = {
    "login": "casework.accounts.forms.SignInForm",
    "signup": "casework.accounts.forms.RegisterForm",
    "reset_password": "casework.accounts.forms.ResetPasswordForm",
    "reset_password_from_key": "casework.accounts.forms.NewPasswordForm",
    "change_password": "casework.accounts.forms.ChangePasswordForm",
    "reauthenticate": "casework.accounts.forms.ConfirmPasswordForm",
}
ACCOUNT_USER_DISPLAY = str
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_REAUTHENTICATION_REQUIRED = not DEMO
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_RATE_LIMITS: dict[str, str] | bool = False if DEMO else {}
ALLAUTH_TRUSTED_PROXY_COUNT = PROXY_COUNT
MFA_FORMS = {
    "authenticate": "casework.accounts.forms.CodeForm",
    "activate_totp": "casework.accounts.forms.FirstCodeForm",
}
MFA_TOTP_ISSUER = "Reband"
MFA_TOTP_TOLERANCE = 1

# Mail

_smtp = env.smtp_server()
EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend" if _smtp else "reband.mail.Folder"
EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_HOST = _smtp.get("host", "")
EMAIL_PORT = _smtp.get("port", 25)
EMAIL_HOST_USER = _smtp.get("user", "")
EMAIL_HOST_PASSWORD = _smtp.get("password", "")
EMAIL_USE_TLS = _smtp.get("scheme") == "smtp+tls"
EMAIL_USE_SSL = _smtp.get("scheme") == "smtps"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.text("REBAND_MAIL_FROM", "Reband <reband@localhost>")

# Celery

CELERY_BROKER_URL = env.url("REDIS_URL", schemes=("redis", "rediss"))
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "timers"
# A worker that is told no queue serves both, so that nothing waits for ever.
CELERY_TASK_QUEUES = {name: {"routing_key": name} for name in ("timers", "bulk")}
CELERY_TASK_ROUTES = {"banding.tasks.*": {"queue": "bulk"}}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TIMEZONE = "UTC"
SWEEP_SECONDS = env.number("REBAND_SWEEP_SECONDS", 60, least=1)
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "casework.tasks.sweep",
        "schedule": SWEEP_SECONDS,
        # One sweep catches up with everything, so those that no worker took in time are dropped.
        "options": {"expires": max(5 * SWEEP_SECONDS, 300)},
    },
    "report": {
        "task": "reband.tasks.refresh_panel_report",
        "schedule": 600,
        "options": {"queue": "bulk", "expires": 600},
    },
    "sessions": {"task": "casework.accounts.tasks.clear_expired_sessions", "schedule": 3600},
}

# The API

API_RATE_PER_MINUTE = 0 if DEMO else env.number("REBAND_API_RATE_PER_MINUTE", 600)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "casework.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["casework.accounts.authentication.RateLimit"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "casework.api.paging.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "casework.api.errors.handle",
    "PAGE_SIZE": 25,
    "NUM_PROXIES": PROXY_COUNT,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Reband",
    "DESCRIPTION": "Residual charging bands under DCUSA Schedule 32.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay beside their fields. As components they get names that shift when one is added.
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

# The admin

UNFOLD = {
    "SITE_TITLE": "Reband",
    "SITE_HEADER": "Reband",
    "SITE_SUBHEADER": "Secretariat",
    "THEME": "light",
    "SHOW_HISTORY": False,
    "DASHBOARD_CALLBACK": "reband.desk.dashboard.add_to",
    "SIDEBAR": {"navigation": "reband.desk.sidebar.sections"},
    "STYLES": [f"{STATIC_URL}reband/portal.css", f"{STATIC_URL}reband/admin.css"],
    "SITE_ICON": f"{STATIC_URL}reband/icon.svg",
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}reband/icon.svg"}],
    "COLORS": {
        "primary": {
            "50": "#f0f8f8",
            "100": "#dff0f1",
            "200": "#bfe0e3",
            "300": "#8fc7cd",
            "400": "#4da0aa",
            "500": "#13757f",
            "600": "#0b6470",
            "700": "#084a53",
            "800": "#12343b",
            "900": "#0e2a30",
            "950": "#081a1e",
        }
    },
}
