import datetime
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, Self, assert_type

import pydantic
from pydantic import (
    AliasChoices,
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    RootModel,
    TypeAdapter,
    ValidationError,
    computed_field,
    conint,
    create_model,
    field_validator,
    model_validator,
)
from pydantic.alias_generators import to_camel
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlmodel import Field as Column
from sqlmodel import Relationship, SQLModel, select


class User(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str
    age: Annotated[int, Field(gt=0)] = 1
    tags: list[str] = Field(default_factory=list)
    _token: str = PrivateAttr(default="")

    @field_validator("name")
    @classmethod
    def trimmed(cls, value: str) -> str:
        return value.strip()

    @model_validator(mode="after")
    def checked(self) -> Self:
        return self

    @computed_field
    @property
    def initial(self) -> str:
        return self.name[0]


class Page[T](BaseModel, frozen=True):
    items: list[T]


def use() -> None:
    user = User(name="Ada")
    assert_type(user.age, int)
    assert_type(user.initial, str)
    assert_type(User.model_validate({}), User)
    assert_type(user.model_copy(), User)
    assert_type(Page(items=[user]), Page[User])
    assert_type(TypeAdapter(list[User]).validate_python([]), list[User])
    User()  # classwise: ignore[missing-field]
    User("Ada", name="Ada")  # classwise: ignore[invalid-model-use]
    User(name=1)  # classwise: ignore[argument-type]
    user.nmae  # classwise: ignore[unresolved-attribute]
    Page[int](items=[1]).items = []  # classwise: ignore[invalid-attribute-access]
    user.nmae = "a"  # classwise: ignore[unresolved-attribute]
    User.name  # classwise: ignore[invalid-model-use]
    User(name="Ada", age="3", tags=("a",))
    User(name="Ada", age="three")  # classwise: ignore[invalid-model-use]
    User(name="Ada", age=0)  # classwise: ignore[invalid-model-use]
    User(name="Ada", tags="a")  # classwise: ignore[invalid-model-use]
    User(name="Ada", agee=3)  # classwise: ignore[unknown-field]
    try:
        User()
    except ValidationError:
        pass


class Schema(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, frozen=True)


class Event(Schema):
    limit: ClassVar[int] = 3
    start_time: datetime.datetime
    kind: Literal["talk", "lunch"] = Field("talk", validation_alias=AliasChoices("kind", "type"))
    seats: conint(gt=0) = 1
    host: User | None = None

    @computed_field
    def hour(self) -> int:
        return self.start_time.hour

    @cached_property
    def day(self) -> datetime.date:
        return self.start_time.date()


class Exact(BaseModel, strict=True, extra="allow"):
    count: int


class Prepared(BaseModel):
    count: int

    @model_validator(mode="before")
    @classmethod
    def prepare(cls, data: Any) -> Any:
        return {"count": len(data)}


class Numbers(RootModel[list[int]]): ...


class UserPage(Page[User]): ...


@pydantic.dataclasses.dataclass
class Point:
    x: int
    y: int = Field(0, ge=0)


def configured() -> None:
    event = Event(startTime="2020-01-01T00:00", type="lunch", host={"name": "Ada"})
    assert_type(event.seats, int)
    assert_type(event.hour, int)
    print({event}, event.day, Exact(count=1, other=2).other, Prepared(anything=1), Numbers(["1"]).root, Point("1"))
    print(UserPage(items=[{"name": "Ada"}]), Page[int](items=["1"]), create_model("Made", size=(int, 0))().size)
    Event(start_time="2020-01-01T00:00")  # classwise: ignore[missing-field, ignored-keyword]
    Event(startTime=0, kind="party")  # classwise: ignore[invalid-model-use]
    event.seats = 2  # classwise: ignore[invalid-attribute-access]
    Exact(count=1).cuont  # classwise: ignore[unresolved-attribute]
    Prepared(cuont=1)  # classwise: ignore[ignored-keyword]
    Exact(count="1")  # classwise: ignore[argument-type]
    UserPage(items=[{"age": 3}])  # classwise: ignore[missing-field]
    Event(startTime=0, host={"name": "Ada", "agee": 3})  # classwise: ignore[unknown-field]
    UserPage(items=[1])  # classwise: ignore[argument-type]
    Point()  # classwise: ignore[missing-field]
    Point(1, [])  # classwise: ignore[argument-type]


class Engine: ...


class Broken(User, frozn=True):  # classwise: ignore[unexpected-class-keyword]
    engine: list[Engine]  # classwise: ignore[invalid-model]
    age = 3  # classwise: ignore[invalid-model]
    _size: int = Field(0)  # classwise: ignore[invalid-model]

    @field_validator("nmae")  # classwise: ignore[invalid-model]
    @classmethod
    def check(cls, value: str) -> str:
        return value

    def remember(self) -> None:
        self.seen = True  # classwise: ignore[unknown-field]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="APP_")
    url: pydantic.HttpUrl = "https://example.com"
    token: str


class Team(SQLModel, table=True):
    id: int | None = Column(default=None, primary_key=True)
    heroes: list["Hero"] = Relationship(back_populates="team")


class Hero(SQLModel, table=True):
    __tablename__ = "heroes"
    id: int | None = Column(default=None, primary_key=True)
    age: int | None = None
    team_id: int | None = Column(default=None, foreign_key="team.id")
    team: Team | None = Relationship(back_populates="heroes")


class Keyless(SQLModel, table=True):  # classwise: ignore[invalid-model]
    tags: list[str]  # classwise: ignore[invalid-model]


def built_on_it() -> None:
    Settings(_env_file=None)
    Settings(tokn="a")  # classwise: ignore[unknown-field]
    select(Hero).where(Hero.age > 3, Hero.id.in_([1])).order_by(Hero.age.desc())
    Hero(team=Team(), agee=3)  # classwise: ignore[ignored-keyword]
