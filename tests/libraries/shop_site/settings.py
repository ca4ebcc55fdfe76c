LOCAL_APPS = ["accounts", "catalogue", "reviews"]
INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.admin", *LOCAL_APPS]
AUTH_USER_MODEL = "accounts.Member"
