/** What the classes of the standard library are really like, which their stubs do not say. A test asks CPython. */

export interface Facts {
  /** Null where the stub has them right. */
  readonly bases: readonly string[] | null;
  readonly metaclass: string | null;
  /** Its instances have fields that those of its base lack. */
  readonly hasOwnLayout: boolean;
  readonly isFinal: boolean;
  readonly isVariableSized: boolean;
  readonly hasDict: boolean;
  readonly hasWeakref: boolean;
  /** It is written in Python, so it can be changed, and its methods may call those of a subclass. */
  readonly isPython: boolean;
  /** How many positional arguments its own `__new__` and `__init__` take; undefined if it inherits the method. */
  readonly newTakes: number | undefined;
  readonly initTakes: number | undefined;
  /** Those that it declares itself. */
  readonly abstractNames: readonly string[];
}

const ANY_NUMBER = Number.POSITIVE_INFINITY;

/** A word with `@10` holds from Python 3.10. `*` is any number of arguments. */
const TABLE = `
object                      layout
type                        layout varsize dict weakref
int                         layout varsize new=2
bool                        bases=int varsize final new=1
float                       layout new=1
complex                     layout new=2
str                         layout new=3
bytes                       layout varsize new=3
bytearray                   layout new=* init=3
tuple                       layout varsize new=1
list                        layout new=* init=1
dict                        layout new=* init=1
set                         layout weakref new=* init=1
frozenset                   layout weakref new=1
frozendict                  layout new=1
sentinel                    layout final new=1
range                       layout final new=3
slice                       layout final new=3
memoryview                  layout varsize final weakref new=1
enumerate                   layout new=2
zip                         layout new=*
map                         layout new=*
filter                      layout new=2
reversed                    layout new=1
super                       layout new=* init=2
property                    layout new=* init=4
classmethod                 layout dict new=* init=1
staticmethod                layout dict new=* init=1
types.NoneType              final
types.EllipsisType          final
_collections_abc.dict_keys   layout final
_collections_abc.dict_values layout final
_collections_abc.dict_items  layout final
NotImplementedType          final
dataclasses.Field           python layout init=*
functools._lru_cache_wrapper layout final dict weakref
enum.auto                   python dict weakref init=*@11
types.FunctionType          layout final dict weakref
types.MethodType            layout final weakref
types.GeneratorType         layout final weakref
types.CoroutineType         layout final weakref
types.AsyncGeneratorType    layout final weakref
types.MappingProxyType      layout final
types.MemberDescriptorType  layout final
types.CellType              layout final
collections.deque           layout weakref new=* init=2
collections.defaultdict     bases=dict layout init=*
collections.OrderedDict     bases=dict layout dict weakref init=1
datetime.date               layout new=3
datetime.datetime           bases=datetime.date layout new=9
datetime.time               layout new=6
datetime.timedelta          layout new=7
decimal.Decimal             layout new=2
functools.cached_property   python dict weakref
abc.ABCMeta                 python bases=type
abc.ABC                     python meta=abc.ABCMeta
typing.Generic              python
typing._ProtocolMeta        python bases=abc.ABCMeta
typing.Protocol             python bases=typing.Generic meta=typing._ProtocolMeta
enum.EnumMeta               python bases=type
enum.Enum                   python dict weakref meta=enum.EnumMeta
enum.IntEnum                python bases=int,enum.Enum
enum.StrEnum                python weakref bases=str,enum.Enum
enum.Flag                   python bases=enum.Enum
enum.IntFlag                python bases=int,enum.Flag
typing.Hashable             python meta=abc.ABCMeta abstract=__hash__
typing.Sized                python meta=abc.ABCMeta abstract=__len__
typing.Container            python meta=abc.ABCMeta abstract=__contains__
typing.Iterable             python meta=abc.ABCMeta abstract=__iter__
typing.Awaitable            python meta=abc.ABCMeta abstract=__await__
typing.AsyncIterable        python meta=abc.ABCMeta abstract=__aiter__
typing.AsyncIterator        python bases=typing.AsyncIterable abstract=__anext__
typing.Iterator             python bases=typing.Iterable abstract=__next__
typing.Reversible           python bases=typing.Iterable abstract=__reversed__
typing.Collection           python bases=typing.Sized,typing.Iterable,typing.Container
typing.Sequence             python bases=typing.Reversible,typing.Collection abstract=__getitem__
typing.MutableSequence      python bases=typing.Sequence abstract=__setitem__,__delitem__,insert
typing.AbstractSet          python bases=typing.Collection
typing.MutableSet           python bases=typing.AbstractSet abstract=add,discard
typing.Mapping              python bases=typing.Collection abstract=__getitem__
typing.MutableMapping       python bases=typing.Mapping abstract=__setitem__,__delitem__
BaseException               layout dict new=* init=*
AttributeError              layout@10 init=*
NameError                   layout@10 init=*
ImportError                 layout init=*
OSError                     layout new=* init=*
StopIteration               layout init=*
SyntaxError                 layout init=*
SystemExit                  layout init=*
UnicodeDecodeError          layout init=*
UnicodeEncodeError          layout init=*
UnicodeTranslateError       layout init=*
BaseExceptionGroup          layout new=2 init=*
ExceptionGroup              weakref
`;

let rows: Map<string, string[]> | undefined;

export function factRows(): ReadonlyMap<string, readonly string[]> {
  rows ??= new Map(
    TABLE.trim()
      .split("\n")
      .map((line) => line.split(/ +/))
      .map(([name, ...words]) => [name, words]),
  );
  return rows;
}

/** A built-in exception without a row adds nothing to its bases. */
export function factsOf(knownAs: string, isBuiltinException: boolean, minor: number): Facts | null {
  const row = factRows().get(knownAs);
  if (row === undefined && !isBuiltinException) return null;
  const words = new Map<string, string>();
  for (const entry of row ?? []) {
    const [word, since = "0"] = entry.split("@");
    const [key, value = ""] = word.split("=");
    if (minor >= Number(since)) words.set(key, value);
  }
  const count = (key: string): number | undefined => {
    const value = words.get(key);
    return value === undefined ? undefined : value === "*" ? ANY_NUMBER : Number(value);
  };
  return {
    bases: isBuiltinException ? null : (words.get("bases")?.split(",") ?? (knownAs === "object" ? [] : ["object"])),
    metaclass: words.get("meta") ?? null,
    hasOwnLayout: words.has("layout"),
    isFinal: words.has("final"),
    isVariableSized: words.has("varsize"),
    hasDict: words.has("dict"),
    hasWeakref: words.has("weakref"),
    isPython: words.has("python"),
    newTakes: count("new"),
    initTakes: count("init"),
    abstractNames: words.get("abstract")?.split(",") ?? [],
  };
}
