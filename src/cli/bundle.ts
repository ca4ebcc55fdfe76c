/** The root of the one bundle. Each of the small files in `entries/` loads it and takes one way in. */

export const cli = () => import("./main.ts");
export const worker = () => import("../node/check-in-worker.ts");
export const api = () => import("../node/api.ts");
