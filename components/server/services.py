"""What the callbacks and the routes share."""

from flask import Flask

from .answers import Answers
from .jobs import Jobs
from .scenarios import Scenarios
from .settings import Settings
from .store import Store


class Services:
    def __init__(self, server: Flask, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(server, settings)
        self.scenarios = Scenarios(self.store, settings.limits)
        self.jobs = Jobs(self.store, settings)
        self.answers = Answers(self.jobs, settings)
