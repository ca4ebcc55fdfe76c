/** Where a worker thread starts. */

import { loadBundle } from "../../node/load-bundle.ts";
import type * as Bundle from "../bundle.ts";

const [bundle, installation] = loadBundle<typeof Bundle>(__dirname, require);

bundle.worker().then(({ serveWork }) => serveWork(installation));
