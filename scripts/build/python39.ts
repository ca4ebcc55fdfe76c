/** Typeshed describes Python 3.10 and later. The stubs for 3.9 are made by taking out what came in 3.10. */

/**
 * By module: names, members, and in brackets a function's parameters. The names that other stubs need, such as
 * `typing.TypeAlias`, stay, and `src/inference/imports.ts` keeps them from users' code.
 */
export const ADDED_IN_310: Readonly<Record<string, string>> = {
  _bisect: "bisect_left(key) bisect_right(key) insort_left(key) insort_right(key)",
  _codecs: "unregister",
  _collections_abc: "dict_items.mapping dict_keys.mapping dict_values.mapping",
  _io: "text_encoding",
  abc: "update_abstractmethods",
  ast: `Match MatchAs MatchClass MatchMapping MatchOr MatchSequence MatchSingleton MatchStar MatchValue match_case
    pattern`,
  base64: "b32hexdecode b32hexencode",
  builtins: `aiter anext EncodingWarning AttributeError.name AttributeError.obj NameError.name SyntaxError.end_lineno
    SyntaxError.end_offset int.bit_count zip.__new__(strict)`,
  collections: "Counter.total",
  contextlib: "AsyncContextDecorator aclosing nullcontext.__aenter__ nullcontext.__aexit__",
  dataclasses: `KW_ONLY Field.kw_only dataclass(kw_only,match_args,slots) field(kw_only)
    make_dataclass(kw_only,match_args,slots)`,
  "email.errors": "InvalidDateDefect",
  fcntl: "F_GETPIPE_SZ F_SETPIPE_SZ",
  fileinput: "FileInput.__init__(encoding,errors) hook_compressed(encoding,errors) input(encoding,errors)",
  glob: "glob(dir_fd,root_dir) iglob(dir_fd,root_dir)",
  "importlib.metadata": `EntryPoints Distribution.name EntryPoint.dist EntryPoint.matches packages_distributions
    entry_points(attr,extras,group,module,name,value)`,
  inspect: `get_annotations signature(eval_str,globals,locals) Signature.from_callable(eval_str,globals,locals)`,
  itertools: "pairwise",
  logging: "Formatter.__init__(defaults) PercentStyle.__init__(defaults)",
  "logging.config": "fileConfig(encoding)",
  mmap: "MAP_POPULATE",
  os: "EFD_CLOEXEC EFD_NONBLOCK EFD_SEMAPHORE eventfd eventfd_read eventfd_write splice",
  pathlib: "Path.chmod(follow_symlinks) Path.stat(follow_symlinks) Path.hardlink_to Path.write_text(newline)",
  platform: "freedesktop_os_release",
  pprint: `PrettyPrinter.__init__(underscore_numbers) pformat(underscore_numbers) pp(underscore_numbers)
    pprint(underscore_numbers)`,
  ssl: "SSLContext.security_level VERIFY_ALLOW_PROXY_CERTS VERIFY_X509_PARTIAL_CHAIN get_server_certificate(timeout)",
  statistics: "LinearRegression correlation covariance linear_regression harmonic_mean(weights)",
  subprocess: "Popen.__init__(pipesize) call(pipesize) check_call(pipesize) check_output(pipesize) run(pipesize)",
  sys: "orig_argv stdlib_module_names",
  sysconfig: "get_default_scheme get_preferred_scheme",
  tempfile: "TemporaryDirectory.__init__(ignore_cleanup_errors)",
  threading: "getprofile gettrace",
  traceback: "TracebackException.__init__(compact) TracebackException.from_exception(compact)",
  types: "CodeType.co_lines CodeType.co_linetable",
  "unittest.case": "TestCase.assertNoLogs",
  zipimport: "zipimporter.find_spec zipimporter.invalidate_caches",
};
