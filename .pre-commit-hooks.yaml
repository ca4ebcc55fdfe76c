- id: classwise
  name: classwise
  description: A static type checker for Python that follows CPython's object model
  entry: classwise check
  language: node
  types_or: [python, pyi, jupyter, toml]
  # A change in one file can break another, so the whole project is checked.
  pass_filenames: false
