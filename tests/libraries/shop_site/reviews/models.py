from django.contrib.auth import get_user_model
from django.db import models

User = get_user_model()


class Review(models.Model):
    book = models.ForeignKey("catalogue.Book", on_delete=models.CASCADE, related_name="reviews")
    writer = models.ForeignKey(User, null=True, on_delete=models.SET_NULL)
    stars = models.SmallIntegerField()
    published = models.Manager()

    class Meta:
        order_by = ["stars"]  # classwise: ignore[invalid-model]
