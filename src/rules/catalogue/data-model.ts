/** Rules about what CPython does when it creates a class, constructs an object or calls a special method. */

export const DATA_MODEL_RULES = {};
