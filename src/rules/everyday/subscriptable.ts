/** The classes of the standard library that are generic in its stubs and were not always so at run time. */

/** The newest version on which these were tried. */
const NEWEST = 15;

/** By the last version that refuses a subscript.  */
const REFUSED_UNTIL: readonly (readonly [minor: number, classes: string])[] = [
  [10, "logging.LoggerAdapter logging.StreamHandler graphlib.TopologicalSorter"],
  [11, "array.array csv.DictReader csv.DictWriter multiprocessing.queues.Queue multiprocessing.queues.JoinableQueue"],
  [12, "multiprocessing.managers.ListProxy multiprocessing.managers.DictProxy types.GeneratorType"],
  [13, "staticmethod classmethod memoryview ctypes.py_object tkinter.Event"],
  [14, "slice"],
  [
    NEWEST,
    `filter map reversed zip
    _collections_abc.dict_keys _collections_abc.dict_values _collections_abc.dict_items
    _ctypes._SimpleCData _ctypes._Pointer _io.BufferedReader _io.BufferedWriter _io.TextIOWrapper
    argparse._SubParsersAction email._policybase.Policy email.feedparser.FeedParser email.generator.Generator
    email.generator.BytesGenerator email.message.Message email.message.MIMEPart email.message.EmailMessage
    email.parser.Parser email.parser.BytesParser email.policy.EmailPolicy enum.member enum.nonmember
    functools._lru_cache_wrapper functools.singledispatchmethod itertools.accumulate itertools.batched
    itertools.combinations itertools.combinations_with_replacement itertools.compress itertools.count itertools.cycle
    itertools.dropwhile itertools.filterfalse itertools.groupby itertools.islice itertools.pairwise
    itertools.permutations itertools.product itertools.repeat itertools.starmap itertools.takewhile
    itertools.zip_longest multiprocessing.connection.Connection multiprocessing.pool.IMapIterator
    multiprocessing.sharedctypes.Synchronized multiprocessing.sharedctypes.SynchronizedArray
    multiprocessing.sharedctypes.SynchronizedBase operator.attrgetter operator.itemgetter
    tempfile._TemporaryFileWrapper unittest.mock._patch unittest.runner.TextTestResult
    warnings.catch_warnings weakref.CallableProxyType weakref.ProxyType weakref.finalize
    xml.etree.ElementTree.Element xml.etree.ElementTree.ElementTree xml.etree.ElementTree.XMLParser`,
  ],
];

const LAST_REFUSAL = new Map(
  REFUSED_UNTIL.flatMap(([minor, classes]) => classes.split(/\s+/).map((name) => [name, minor])),
);

export function refusesSubscript(knownAs: string, minor: number): boolean {
  return minor <= (LAST_REFUSAL.get(knownAs) ?? 0);
}
