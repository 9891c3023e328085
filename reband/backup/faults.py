from collections.abc import Iterator
from contextlib import contextmanager

from boto3.exceptions import Boto3Error
from botocore.exceptions import BotoCoreError, ClientError
from django.db import OperationalError

from schedule32.errors import InputError


@contextmanager
def plain_faults() -> Iterator[None]:
    """A full disk or a server that has gone is for the operator to mend: no traceback."""
    try:
        yield
    except OSError as error:
        where = f": {error.filename}" if error.filename else ""
        raise InputError(f"{error.strerror or error}{where}.") from None
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise InputError(f"The file store failed: {error}") from None
    except OperationalError as error:
        raise InputError(f"The database failed: {str(error).splitlines()[0]}") from None
