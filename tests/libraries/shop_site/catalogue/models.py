import uuid
from typing import Self

from django.contrib.contenttypes.fields import GenericForeignKey, GenericRelation
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _


class Stamped(models.Model):
    created = models.DateTimeField(auto_now_add=True)
    parent = models.ForeignKey("self", null=True, on_delete=models.SET_NULL, related_name="%(class)s_children")

    class Meta:
        abstract = True

    def label(self) -> str:
        return f"{self.title} {self.id} {self.craeted}"  # classwise: ignore[unresolved-attribute]


class Author(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(_("name"), max_length=50)
    born = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-nmae"]  # classwise: ignore[unknown-field]


class BookQuerySet(models.QuerySet):
    def live(self) -> Self:
        return self.filter(status=Book.Status.LIVE)

    def rated(self):
        return self.annotate(rating=models.Avg("reviews__stars"))


class BookManager(models.Manager.from_queryset(BookQuerySet)):
    def newest(self) -> "Book | None":
        return self.live().order_by("created").last()


class Note(models.Model):
    content_type = models.ForeignKey(ContentType, on_delete=models.CASCADE)
    object_id = models.IntegerField()
    target = GenericForeignKey()


class Book(Stamped):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        LIVE = "live", _("Live")

    title = models.CharField(max_length=100)
    pages = models.IntegerField(default=0)
    price = models.DecimalField(max_digits=6, decimal_places=2, null=True)
    details = models.JSONField(default=dict)
    status = models.CharField(max_length=5, choices=Status.choices, default=Status.DRAFT)
    author = models.ForeignKey("Author", on_delete=models.CASCADE, related_name="books")
    readers = models.ManyToManyField("accounts.Member", related_name="read")
    notes = GenericRelation(Note)
    objects = BookManager()

    def save(self, *args, **kwargs):
        self.title = self.title.strip()
        self.pages += 1
        super().save(*args, **kwargs)

    @cached_property
    def initial(self) -> str:
        return self.title[0]

    @property
    def heading(self) -> str:
        return self.title

    @heading.setter
    def heading(self, value: str) -> None:
        self.title = value


class Ebook(Book):
    size = models.IntegerField()


class ShortBook(Book):
    class Meta:
        proxy = True


class Audiobook(Book):
    pages = models.IntegerField()  # classwise: ignore[invalid-model]
