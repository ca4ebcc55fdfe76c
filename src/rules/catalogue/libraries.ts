/** Rules about the classes of modelled libraries. */

export const LIBRARY_RULES = {};
