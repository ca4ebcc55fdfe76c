/** Rules about definitions that break the typing specification. */

export const DECLARATION_RULES = {};
