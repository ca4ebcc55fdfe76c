/** How much is followed. Fuel counts the statements of called code that one statement of an entry may lead to. */

export const STATEMENT_FUEL = 200;
export const CLASS_FUEL = 500;
export const EXPLAINING_FUEL = 5000;
/** Code that decides much on what is not known is seldom worth following. */
export const FORK_COST = 8;

/** The most items of a sequence, or characters of a computed string, that are kept. */
export const MAX_LENGTH = 1000;

/** How often a function may come to nothing before the runs of one module stop following it. */
export const FUTILE_CALLS = 2;
