import datetime
import decimal
import uuid
from typing import assert_type

from accounts.models import Member, Profile
from catalogue.models import Author, Book, Ebook, Note, ShortBook, Stamped
from django import forms
from django.apps import apps
from django.contrib import admin
from django.contrib.auth import get_user_model
from django.db import models
from django.db.models import Count, F, Prefetch, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.generic import ListView
from reviews.models import Review


def fields(book: Book, author: Author, review: Review) -> None:
    assert_type(book.title, str)
    assert_type(book.price, decimal.Decimal | None)
    assert_type(book.created, datetime.datetime)
    assert_type(book.id, int)
    assert_type(book.pk, int)
    assert_type(author.pk, uuid.UUID)
    assert_type(book.author, Author)
    assert_type(book.author_id, uuid.UUID)
    assert_type(book.parent, Book | None)
    assert_type(review.book, Book)
    assert_type(review.writer, Member | None)
    assert_type(review.writer_id, int | None)
    assert_type(book.get_status_display(), str)
    assert_type(book.get_next_by_created(), Book)
    print(Book.Status.LIVE.label.upper(), Book.Status.choices, Book.title.field, Book.readers.through, Book._meta.fields)
    book.pages = F("pages") + 1
    book.price = None
    book.pk = None
    book.highlighted = True
    print(book.highlighted, book.initial.upper())
    book.titel = "Emma"  # classwise: ignore[unresolved-attribute]
    book.title = None  # classwise: ignore[assignment-type]
    book.author = review  # classwise: ignore[assignment-type]
    book.svae()  # classwise: ignore[unresolved-attribute]
    book.get_title_display()  # classwise: ignore[unresolved-attribute]
    author.born.year  # classwise: ignore[unresolved-attribute]


def relations(book: Book, author: Author, member: Member) -> None:
    assert_type(author.books.get(), Book)
    assert_type(author.books.live().first(), Book | None)
    assert_type(book.reviews.filter(stars=5)[0], Review)
    assert_type(book.readers.all()[0], Member)
    assert_type(member.read.create(title="a"), Book)
    assert_type(member.review_set.count(), int)
    assert_type(member.profile, Profile)
    assert_type(book.ebook, Ebook)
    assert_type(book.ebook.book_ptr, Book)
    assert_type(book.book_children.get(), Book)
    assert_type(book.notes.get(), Note)
    assert_type(member.email, str)
    book.readers.add(member)
    print(member.profile.photo.url, member.groups.filter(name="staff"), member.logentry_set)
    book.readers = [member]  # classwise: ignore[invalid-model-use]
    author.book_set  # classwise: ignore[unresolved-attribute]
    member.emial  # classwise: ignore[unresolved-attribute]


def managers() -> None:
    assert_type(Book.objects.live().filter(pages=1).live().get(), Book)
    assert_type(Book.objects.newest(), Book | None)
    assert_type(Book.objects.get_or_create(title="a"), tuple[Book, bool])
    assert_type(Ebook.objects.live().get(), Ebook)
    assert_type(ShortBook.objects.get(), ShortBook)
    assert_type(Review.published.get(), Review)
    assert_type(Member.objects.get(), Member)
    assert_type(get_user_model().objects.get(), Member)
    assert_type(apps.get_model("catalogue", "Author").objects.get(), Author)
    assert_type(list(Author.objects.values_list("name", flat=True)), list[str])
    assert_type(Author.objects.values_list("id", "born")[0], tuple[uuid.UUID, datetime.date | None])
    for book in Book.objects.rated().filter(rating__gt=3):
        print(book.rating, book.title)
    Review.objects.all()  # classwise: ignore[unresolved-attribute]
    Book.objects.rated().filter(titel="a")  # classwise: ignore[unknown-field]
    Book.objects.lve()  # classwise: ignore[unresolved-attribute]
    Author.objects.all().live()  # classwise: ignore[unresolved-attribute]


async def awaited() -> None:
    assert_type(await Author.objects.aget(name="a"), Author)
    async for author in Author.objects.all():
        assert_type(author, Author)
    await Author.objects.acreate(nmae="a")  # classwise: ignore[unknown-field]


def keywords(author: Author) -> None:
    Book(title="a", heading="b", author=author, pk=1)
    Note(target=author)
    Book.objects.filter(author__name__icontains="a", created__date__year__gte=2020, details__any__key=1, pk__in=[1])
    Author.objects.filter(Q(books__reviews__writer__points__gt=1) | ~Q(books=None), books__ebook__size=1)
    Author.objects.annotate(total=Count("books")).filter(total__gt=1).order_by("-total")
    Author.objects.annotate(Count("books")).filter(books__count__gt=1)
    for one in Author.objects.prefetch_related(Prefetch("books", to_attr="fetched")):
        print(one.fetched)
    Book(titel="a")  # classwise: ignore[unknown-field]
    Book(readers=[])  # classwise: ignore[invalid-model-use]
    Book(pages=[1])  # classwise: ignore[argument-type]
    Stamped()  # classwise: ignore[invalid-model-use]
    Book.objects.create(autor=author)  # classwise: ignore[unknown-field]
    Book.objects.filter(author__nmae="a")  # classwise: ignore[unknown-field]
    Book.objects.filter(title__startwith="a")  # classwise: ignore[unknown-field]
    Book.objects.filter(pages__gte_=1)  # classwise: ignore[unknown-field]
    Book.objects.exclude(Q(pages=1) | Q(pagse=2))  # classwise: ignore[unknown-field]
    Author.objects.filter(total__gt=1)  # classwise: ignore[unknown-field]
    author.books.update(pages=F("page") + 1)  # classwise: ignore[unknown-field]
    Book.objects.select_related("title")  # classwise: ignore[invalid-model-use]
    author.save(update_fields=["nmae"])  # classwise: ignore[unknown-field]


class BookForm(forms.ModelForm):
    agree = forms.BooleanField()

    class Meta:
        model = Book
        fields = ["title", "agree", "pagse"]  # classwise: ignore[unknown-field]

    def clean_title(self) -> str:
        assert_type(self.instance, Book)
        return self.cleaned_data["title"]


@admin.register(Book)
class BookAdmin(admin.ModelAdmin):
    list_display = ["title", "author"]


class BookList(ListView):
    model = Book

    def get_queryset(self) -> models.QuerySet[Book]:
        return Book.objects.live()


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    book = get_object_or_404(Book, pk=pk)
    assert_type(book, Book)
    assert_type(BookForm(request.POST).save(commit=False), Book)
    try:
        review = Review.published.get(book=book, writer=request.user)
    except Review.DoesNotExist:
        review = Review.published.create(book=book, writer=request.user, stars=request.user.points)
    request.user.pionts  # classwise: ignore[unresolved-attribute]
    return JsonResponse({"stars": review.stars})
