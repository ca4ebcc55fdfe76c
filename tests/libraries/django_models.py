from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.views.generic import ListView


class Author(models.Model):
    name = models.CharField(_("name"), max_length=50)
    born = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Published(models.Manager):
    def get_queryset(self):
        return super().get_queryset().filter(status=Book.Status.LIVE)


class Book(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        LIVE = "live", _("Live")

    title = models.CharField(max_length=100)
    pages = models.IntegerField(default=0)
    status = models.CharField(max_length=5, choices=Status.choices, default=Status.DRAFT)
    author = models.ForeignKey(Author, on_delete=models.CASCADE, related_name="books")
    readers = models.ManyToManyField(Author, related_name="read")
    published = Published()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(pages__gte=0), name="pages")]

    def save(self, *args, **kwargs):
        self.title = self.title.strip()
        self.pages += 1
        super().save(*args, **kwargs)

    def label(self) -> str:
        return f"{self.author.name} {self.author_id} {self.get_status_display()} {self.id} {self.pk}"


class BookForm(forms.ModelForm):
    class Meta:
        model = Book
        fields = ["title"]


@admin.register(Book)
class BookAdmin(admin.ModelAdmin):
    list_display = ["title", "author"]


class BookList(ListView):
    model = Book
    paginate_by = 10


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    book = get_object_or_404(Book, pk=pk)
    try:
        author = Author.objects.get(name=request.GET.get("name", ""))
    except Author.DoesNotExist:
        author = Author.objects.create(name="Anon")
    book.readers.add(author)
    Book(title="New", author=author, pages=len(author.name)).save()
    titles = [other.title.upper() for other in author.books.filter(pages__gt=3).order_by("title")]
    return JsonResponse({"titles": titles, "status": Book.Status.LIVE.label, "count": Book.published.count()})
