/** The exit statuses. */

export enum Status {
  Clean = 0,
  Errors = 1,
  /** Wrong usage, or an internal failure. */
  Trouble = 2,
}
