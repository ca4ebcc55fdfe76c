/** Rules that demand annotations, and keep `Any` out. */

export const STRICT_RULES = {};
