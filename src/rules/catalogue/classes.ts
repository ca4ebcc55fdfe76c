/** Rules about a class by itself, which need no caller. */

export const CLASS_RULES = {};
