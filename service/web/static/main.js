// Starts the parts of the page. Each redraws itself when the view, or one of its solves, changes.

import { identify } from "./api.js";
import { startCalls } from "./calls.js";
import { startDiagram } from "./diagram.js";
import { startDownloads } from "./downloads.js";
import { byId } from "./elements.js";
import { attempt } from "./explanations.js";
import { startFitForm } from "./fit-form.js";
import { followView } from "./following.js";
import { openOnFirstGas, startGasForm } from "./gas-form.js";
import { startPrior } from "./prior.js";
import { startQueue } from "./queue.js";
import { startResults } from "./results.js";
import { startStatus } from "./status.js";
import { startStored } from "./stored.js";

startGasForm();
startFitForm();
startStatus();
startResults();
startDownloads();
startPrior();
startCalls();

await attempt(byId("gas-problem"), identify);
followView();
openOnFirstGas();
startStored();
startQueue();
startDiagram();
