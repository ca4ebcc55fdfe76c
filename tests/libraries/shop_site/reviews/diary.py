from django.contrib.contenttypes.fields import GenericRelation
from django.db import models

try:
    from django.db.models import JSONField
except ImportError:
    JSONField = models.TextField


class Day(models.Model):
    date = models.DateField(primary_key=True)
    weather = JSONField()


class Topic(models.Model):
    name = models.CharField(max_length=20)


class Entry(models.Model):
    day = models.ForeignKey(Day, on_delete=models.CASCADE)
    topics = models.ManyToManyField(Topic)
    topic_name = models.CharField(max_length=20)
    first_topic = models.ForeignObject(Topic, models.CASCADE, from_fields=["topic_name"], to_fields=["name"])


class Pin(models.Model):
    object_id = models.IntegerField()


class Board(models.Model):
    pins = GenericRelation(Pin, related_query_name="boards")


def queries(entry: Entry) -> None:
    Day.objects.filter(weather="fine")
    Entry.objects.filter(day__year=2020)
    Entry.objects.filter(day__yaer=2020)  # classwise: ignore[unknown-field]
    Entry.objects.extra(select={"word-count": "1"}).values("word-count")
    entry.topics.get_or_create(name="rain", through_defaults={})
    Pin.objects.prefetch_related("boards")
