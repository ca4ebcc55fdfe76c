/** The Python that the checked code is meant to run on. */
export interface Target {
  /** The minor version: 13 for Python 3.13. */
  readonly minor: number;
  /** A value of `sys.platform`. */
  readonly platform: string;
  /** False if a function without a return annotation is to give an unknown result, as it does for mypy. */
  readonly infersResults?: boolean;
}
