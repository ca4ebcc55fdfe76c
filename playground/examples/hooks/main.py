"""A misspelt class keyword passes through two hooks and reaches `object`."""

from plugins import Named, Scheduled


class Report(Scheduled, Named, name="report", retries=3):
    pass


class Backup(Scheduled, Named, retires=3):
    pass
