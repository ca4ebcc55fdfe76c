from typing import Annotated, Self, assert_type

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, TypeAdapter, computed_field, field_validator, model_validator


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
    User()  # classwise: ignore[call-shape]
    User("Ada")  # classwise: ignore[call-shape]
    User(name=1)  # classwise: ignore[argument-type]
    user.nmae  # classwise: ignore[unresolved-attribute]
    Page[int](items=[1]).items = []  # classwise: ignore[invalid-attribute-access]
