from typing import assert_type

from catalogue.models import Author, Book
from django.conf import settings
from django.db import models
from django.db.models.fields.related_descriptors import ReverseManyToOneDescriptor
from rest_framework import serializers


class BookSerializer(serializers.ModelSerializer):
    writer = serializers.CharField(source="author.name")

    class Meta:
        model = Book
        fields = ("id", "writer", "label", "titel")  # classwise: ignore[unknown-field]


class Children(ReverseManyToOneDescriptor):
    def __set__(self, instance, value): ...


class ParentKey(models.ForeignKey):
    related_accessor_class = Children


class Shelf(models.Model):
    row = models.IntegerField()

    def save(self, *args, **options):
        super().save(*args, **options)


class Slot(models.Model):
    shelf = ParentKey(Shelf, on_delete=models.CASCADE, related_name="slots")


def export(shelf: Shelf) -> None:
    shelf.slots = [Slot()]
    shelf.save(update_fields=["rwo"])  # classwise: ignore[unknown-field]
    for row in Author.objects.values("name"):
        assert_type(row["name"], str)
        print(row["born"])  # classwise: ignore[unknown-field]
    print(settings.LOCAL_APPS[0], settings.DEBUG, settings.SET_ELSEWHERE)
    print(settings.LOCAL_APS)  # classwise: ignore[unresolved-attribute]
