/** The packages on PyPI that hold stubs for others. */

import { matchesModule } from "./module-patterns.ts";

/**
 * The distributions that typeshed publishes as `types-NAME`, with the modules of each that its name does not give.
 * A test compares them with the copy of typeshed that the build takes the standard library from.
 */
export const TYPESHED_DISTRIBUTIONS = `
  aiofiles antlr4-python3-runtime:antlr4 assertpy atheris auth0-python:auth0 Authlib aws-xray-sdk behave binaryornot
  bleach boltons braintree cachetools capturer cffi channels chevron click-default-group click-log click-shell
  click-spinner click-web colorama colorful console-menu:consolemenu convertdate croniter datauri dateparser
  decorator defusedxml Deprecated dirhash django-filter:django_filters django-import-export:import_export docker
  dockerfile-parse docutils editdistance entrypoints ephem et_xmlfile fanstatic first flake8 flake8-bugbear:bugbear
  flake8-builtins flake8-docstrings flake8-rst-docstrings flake8-simplify flake8-typing-imports Flask-Cors
  Flask-Migrate Flask-SocketIO fpdf2:fpdf gdb geopandas gevent google-cloud-ndb:google.cloud.ndb greenlet
  grpcio:grpc grpcio-channelz:grpc_channelz grpcio-health-checking:grpc_health grpcio-reflection:grpc_reflection
  grpcio-status:grpc_status gunicorn hdbcli hnswlib html5lib httplib2 hvac ibm-db:ibm_db,ibm_db_ctx icalendar
  inifile JACK-Client:jack Jetson.GPIO:Jetson jmespath jsonnet:_jsonnet jsonschema jwcrypto kafka-python:kafka
  keyboard ldap3 lunardate lupa lzstring m3u8 Markdown mock mypy-extensions mysqlclient:MySQLdb nanoid nanoleafapi
  netaddr netifaces networkx oauthlib objgraph olefile openpyxl opentracing paramiko parsimonious passpy
  peewee:peewee,playhouse pep8-naming:pep8ext_naming pexpect polib pony portpicker protobuf:google.protobuf psutil
  psycopg2 punq pyasn1 pyaudio PyAutoGUI pycocotools pycurl pyfarmhash:farmhash pyflakes Pygments
  pyinstaller:PyInstaller,pyi_splash pyjks:jks pyluach PyMeeus PyMySQL pynput pyperclip pyphen PyScreeze
  pyserial:serial PySocks:socks,sockshandler pytest-lazy-fixture:pytest_lazyfixture python-crontab:crontab
  python-dateutil:dateutil python-http-client python-jenkins:jenkins python-jose:jose python-nmap:nmap
  python-xlib:Xlib pytz pywin32:pythoncom,pywintypes,win32*,winerror pyxdg:xdg PyYAML:yaml qrbill qrcode ratelimit
  regex reportlab requests requests-oauthlib resampy retry rfc3339-validator RPi.GPIO:RPi s2clientprotocol scp
  seaborn Send2Trash setuptools:distutils,setuptools shapely simple-websocket simplejson singledispatch six slumber
  str2bool tabulate tensorflow TgCrypto tinycss2 toml toposort tqdm translationstring ttkthemes tzdata unidiff
  untangle usersettings uWSGI:uwsgi,uwsgidecorators vobject waitress watchpoints webencodings WebOb WebTest
  whatthepatch workalendar WTForms wurlitzer www-authenticate xdgenvpy xlrd xmldiff xmltodict yt-dlp zstd zxcvbn`;

/** Those that a library's own community publishes as `NAME-stubs`. */
const WITH_OWN_STUBS = ["boto3", "botocore", "django", "lxml", "pandas", "scipy"];

/** Each distribution with the patterns of its modules. */
let distributions: (readonly [string, readonly string[]])[] | undefined;

/** The package to install for the stubs of a module, if one is known. */
export function stubPackageFor(name: string): string | undefined {
  const own = WITH_OWN_STUBS.find((module) => matchesModule(module, name));
  if (own !== undefined) return `${own}-stubs`;
  distributions ??= TYPESHED_DISTRIBUTIONS.trim()
    .split(/\s+/)
    .map((entry) => {
      const [distribution, modules = distribution.toLowerCase().replaceAll("-", "_")] = entry.split(":");
      return [distribution, modules.split(",")];
    });
  const found = distributions.find(([, patterns]) => patterns.some((pattern) => matchesModule(pattern, name)));
  return found && `types-${found[0]}`;
}
