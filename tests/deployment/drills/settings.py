"""The product's settings, in a process whose clock the drill has set."""

import os
import time

import time_machine

from reband.settings import *  # noqa: F403

time_machine.travel(time.time() + float(os.environ["DRILL_CLOCK_OFFSET"]), tick=True).start()

TWO_FACTOR_REQUIRED = False
CELERY_IMPORTS = ["tests.deployment.drills.tasks"]
