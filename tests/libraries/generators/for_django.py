"""Django models, run on SQLite in memory: fields, relations, managers, `Meta`, model forms and queries."""

from contextlib import contextmanager
from dataclasses import dataclass, field

import django
from dice import Dice, block, call
from django.apps import AppConfig, apps
from django.conf import settings
from django.db import connection

settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}, USE_TZ=False)
django.setup()

HEADER = """import datetime, decimal, uuid
from django import forms
from django.db import models
from django.db.models import Count, F, Max, Q
from django.shortcuts import get_list_or_404""".splitlines()

# A field, a value for it, an attribute of that value, and lookups with what they take.
FIELDS = [
    ("CharField(max_length=20", '"a"', "upper", ['icontains="a"', 'in=["a"]', 'startswith="a"']),
    ('CharField(max_length=1, choices=[("a", "A")]', '"a"', "strip", ['iexact="a"']),
    ("TextField(blank=True", '"a"', "split", ['regex="a"', "isnull=False"]),
    ("EmailField(blank=True", '"a@example.com"', "lower", ['endswith="m"']),
    ("IntegerField(blank=True", "3", "bit_length", ["gte=1", "range=(1, 5)"]),
    ("BooleanField(blank=True", "True", "real", ["exact=True"]),
    ("DecimalField(max_digits=5, decimal_places=2", "decimal.Decimal(1)", "sqrt", ["lt=5"]),
    ("DateField(blank=True", "datetime.date(2020, 1, 2)", "year", ["year=2020", "month__gte=1"]),
    ("DateTimeField(blank=True", "datetime.datetime(2020, 1, 2)", "hour", ["date__year=2020", "hour__lt=5"]),
    ("UUIDField(blank=True", "uuid.UUID(int=1)", "hex", ["isnull=False"]),
    ("JSONField(blank=True", "dict", "", ["any_key=1", 'has_key="a"']),
]


@dataclass
class Model:
    name: str
    fields: dict[str, tuple] = field(default_factory=dict)
    manager: str = "objects"
    has_custom_query: bool = False


@contextmanager
def running(module):
    """Makes the program an installed app. Its tables are made, and the system checks run, before it is used."""
    module.__path__ = ["."]
    config = apps.app_configs[module.__name__] = AppConfig(module.__name__, module)
    config.apps, config.models = apps, apps.all_models[config.label]
    tables = []

    def prepare():
        messages = [message for model in config.get_models() for message in model.check(databases=["default"])]
        errors = [message for message in messages if message.is_serious()]
        if errors:
            raise RuntimeError(errors[0])
        with connection.schema_editor() as editor:
            for model in config.get_models():
                if not model._meta.proxy:
                    editor.create_model(model)
                    tables.append(model)

    try:
        yield prepare
    finally:
        with connection.schema_editor() as editor:
            for model in reversed(tables):
                editor.delete_model(model)
        del apps.app_configs[config.label], apps.all_models[config.label]
        apps._pending_operations.clear()
        apps.clear_cache()


def field_lines(dice: Dice, model: Model, names: list[str]) -> list[str]:
    lines = []
    for _ in range(dice.randint(1, 3)):
        name = names.pop()
        model.fields[name] = kind = dice.choice(FIELDS)
        lines.append(f"{name} = models.{kind[0]}, default={kind[1]})")
    return lines


def meta_lines(dice: Dice, model: Model) -> list[str]:
    name = dice.choice(list(model.fields))
    options = [
        lambda: f'{dice.spelt("ordering")} = ["-{dice.spelt(name)}"]',
        lambda: f'{dice.spelt("verbose_name")} = "thing"',
        lambda: f'unique_together = [("id", "{dice.spelt(name)}")]',
        lambda: f'indexes = [models.Index(fields=["{dice.spelt(name)}"])]',
    ]
    chosen = [option() for option in dice.some(options, 0.2)]
    return block("class Meta", chosen) if chosen else []


def manager_lines(dice: Dice, model: Model) -> tuple[list[str], list[str]]:
    """What stands before the model, and what stands in it."""
    query = f"{model.name}Query"
    before = block(f"class {query}(models.QuerySet)", block("def recent(self)", ['return self.order_by("-pk")']))
    style = dice.choice(["plain", "plain", "renamed", "as_manager", "from_queryset", "subclass"])
    model.has_custom_query = style not in ("plain", "renamed")
    if style == "plain":
        return [], []
    if style == "renamed":
        model.manager = "rows"
        return [], ["rows = models.Manager()"]
    if style == "subclass":
        methods = block("def get_queryset(self)", [f"return {query}(self.model)"])
        methods += block("def recent(self)", ["return self.get_queryset().recent()"])
        return before + block(f"class {query}Manager(models.Manager)", methods), [f"objects = {query}Manager()"]
    made = f"{query}.as_manager()" if style == "as_manager" else f"models.Manager.from_queryset({query})()"
    return before, [f"objects = {made}"]


def model_lines(dice: Dice, model: Model, base: str, names: list[str], relations: list[str]) -> list[str]:
    body = field_lines(dice, model, names) + relations
    before, managers = manager_lines(dice, model)
    return before + block(f"class {model.name}({base})", body + managers + meta_lines(dice, model))


def lookup(dice: Dice, model: Model, prefix: str = "") -> str:
    name, (_, _, _, lookups) = dice.choice(list(model.fields.items()))
    last, value = dice.choice(lookups).split("=", 1)
    return f"{prefix}{dice.spelt(name, 0.02)}__{dice.spelt(last, 0.02)}={value}"


def uses(dice: Dice, author: Model, book: Model, links: dict[str, str], seed: int) -> list[str]:
    def spelt(name: str) -> str:
        return dice.spelt(name, 0.03)

    name, (kind, value, attribute, _) = dice.choice(list(book.fields.items()))
    value = "{}" if value == "dict" else value
    theirs = dice.choice(list(author.fields))
    books, authors = f"Book.{book.manager}", f"Author.{author.manager}"
    total = f"total_{seed}"
    choices = [
        lambda: f"book.{spelt(name)}",
        lambda: f"book.{name}.{spelt(attribute)}" if attribute else "book.pk",
        lambda: f"book.{spelt('author_id')}, book.{spelt('author')}.{spelt(theirs)}",
        lambda: f"book.get_{name}_display()" if "choices" in kind or dice.errs() else "book.id",
        lambda: f"author.{spelt(links['accessor'])}",
        lambda: f"author.{links['accessor']}.{spelt(links['reach'].format(name))}",
        lambda: f"book.{spelt('fans')}.{spelt('add')}(author), author.{spelt('liked')}.count()",
        lambda: f"Book({spelt(name)}={value}, {dice.choice(['author=author', 'author_id=1'])})",
        lambda: "Book(fans=[author])" if dice.errs() else "Book(pk=5)",
        lambda: f"Book.{'objects' if dice.errs() else book.manager}.{spelt('count')}()",
        lambda: f"{books}.{'recent' if book.has_custom_query or dice.errs() else 'all'}().filter({lookup(dice, book)})",
        lambda: f"{books}.exclude({lookup(dice, author, spelt('author') + '__')})",
        lambda: f"{authors}.filter({lookup(dice, book, spelt(links['query']) + '__')})",
        lambda: f"{books}.filter(Q({lookup(dice, book)}) | ~Q({lookup(dice, author, 'fans__')}))",
        lambda: f'list({books}.order_by("-{spelt(name)}", "author__{spelt(theirs)}"))',
        lambda: f'list({books}.{dice.choice(["values", "values_list", "only", "defer"])}("{spelt(name)}"))',
        lambda: f'list({books}.select_related("{spelt("author")}").prefetch_related("{spelt("fans")}"))',
        lambda: f'{books}.annotate({total}=Count("{spelt("fans")}")).filter({spelt(total)}__gte=0)[0].{spelt(total)}',
        lambda: f'{books}.aggregate(Max("{spelt("id")}"))',
        lambda: f'{books}.update({spelt(name)}=F("{spelt(name)}"))',
        lambda: (
            f'{books}.update_or_create({spelt("author")}={authors}.create(), defaults={{"{spelt(name)}": {value}}})'
        ),
        lambda: f'book.{spelt("save")}(update_fields=["{spelt(name)}"])',
        lambda: f"get_list_or_404(Book, {spelt('author')}=author)[0].{spelt(name)}",
        lambda: f"Book.{spelt('DoesNotExist')}",
    ]
    lines = [f"author = {authors}.create()", f"book = {books}.create({spelt('author')}=author)"]
    return lines + [f"_ = {make()}" for make in dice.sample(choices, 5)]


def program(dice: Dice, seed: int) -> list[str]:
    names = dice.names()
    author, book = Model("Author"), Model("Book")
    lines = HEADER + model_lines(dice, author, "models.Model", names, [])
    kind = dice.choice(["ForeignKey", "ForeignKey", "OneToOneField"])
    is_single = kind == "OneToOneField"
    links = {"accessor": "book" if is_single else "book_set", "query": "book", "reach": "{}" if is_single else "all()"}
    options = [dice.choice(["Author", '"Author"', f'"program_{seed}.Author"'])]
    options += [] if dice.errs(0.01) else ["on_delete=models.CASCADE"]
    if dice.chance(0.5):
        links.update(accessor="book_works", query="book_works")
        options.append(f'related_name="{dice.choice(["book_works", "%(class)s_works"])}"')
    if dice.chance(0.2):
        links["query"] = "work"
        options.append('related_query_name="work"')
    relations = [
        f"author = {call(f'models.{kind}', *options)}",
        'fans = models.ManyToManyField(Author, related_name="liked")',
    ]
    base = "models.Model"
    if dice.chance(0.5):
        base, is_abstract = "Base", dice.chance(0.7)
        body = field_lines(dice, book, names) + ([relations.pop(0)] if is_abstract and dice.chance(0.5) else [])
        lines += block(
            "class Base(models.Model)", body + (block("class Meta", ["abstract = True"]) if is_abstract else [])
        )
        if dice.errs(0.03):
            relations.append(f"{next(iter(book.fields))} = models.{next(iter(book.fields.values()))[0]}, null=True)")
    lines += model_lines(dice, book, base, names, relations)
    if dice.chance(0.2):
        listed = [] if dice.errs(0.1) else [f'fields = ["author", "{dice.spelt(dice.choice(list(book.fields)), 0.2)}"]']
        lines += block("class BookForm(forms.ModelForm)", block("class Meta", ["model = Book", *listed]))
    return lines + block("def use() -> None", uses(dice, author, book, links, seed))
