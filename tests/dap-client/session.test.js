// Sessions that between them make every request, and draw every event, that the adapter supports.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { faultsOf } from "./schema.js";

const fixture = (name) => fileURLToPath(new URL(`../debug/${name}`, import.meta.url));
const thread = { threadId: 1 };

class Client extends DebugClient {
  faults = [];

  dispatch(text) {
    this.faults.push(...faultsOf(JSON.parse(text)));
    super.dispatch(text);
  }

  async ask(command, args) {
    return (await this.customRequest(command, args)).body;
  }

  /** Makes a request that moves the program, and gives the stop with its innermost frame. */
  async move(command, args = thread) {
    const [{ body }] = await Promise.all([this.waitForEvent("stopped"), this.ask(command, args)]);
    return { ...body, frame: (await this.ask("stackTrace", thread)).stackFrames[0] };
  }

  async open(program, args) {
    await this.initializeRequest({ adapterID: "segue", supportsInvalidatedEvent: true });
    await this.launchRequest({ program, ...args });
  }
}

function session(name, body) {
  test(name, async () => {
    const folder = mkdtempSync(join(tmpdir(), "segue-"));
    const env = { ...process.env, SEGUE_RUNTIME_DIR: folder };
    const client = new Client(process.env.SEGUE, "dap", "segue", { env });
    client.defaultTimeout = 30_000;
    await client.start();
    try {
      await body(client);
    } finally {
      await client.stop();
      rmSync(folder, { recursive: true, force: true });
    }
    assert.deepEqual(client.faults, []);
  });
}

test("the schema flags a misspelt field and a null", () => {
  const event = (body) => ({ seq: 1, type: "event", event: "stopped", body });
  assert.deepEqual(faultsOf(event({ reason: "step", threadId: 1 })), []);
  assert.match(faultsOf(event({ reason: "step", thread_id: 1 }))[0], /thread_id/);
  assert.match(faultsOf(event({ reason: "step", text: null }))[0], /text must be string/);
});

session("a stop can be inspected", async (client) => {
  const path = fixture("chain.scm");
  await client.hitBreakpoint({ program: path }, { path, line: 10 });
  const [frame, , boundary] = (await client.ask("stackTrace", thread)).stackFrames;
  assert.equal(boundary.presentationHint, "label");
  const frameId = frame.id;
  const { scopes } = await client.ask("scopes", { frameId });
  assert.deepEqual(scopes.map((it) => it.name), ["Locals", "Globals", "Continuation"]);
  for (const { variablesReference } of scopes) {
    for (const child of (await client.ask("variables", { variablesReference })).variables) {
      if (child.variablesReference) await client.ask("variables", child);
    }
  }
  const value = await client.ask("evaluate", { frameId, expression: "(list n)", context: "watch" });
  assert.equal(value.result, "(21)");
  const { targets } = await client.ask("completions", { frameId, text: "(inner", column: 7 });
  assert.deepEqual(targets, [{ label: "innermost", start: 2, length: 5 }]);
  const memoryReference = frame.instructionPointerReference;
  const range = { memoryReference, instructionOffset: -5000, instructionCount: 5001 };
  assert.equal((await client.ask("disassemble", range)).instructions.at(-1).line, 10);
  const bundled = (await client.ask("loadedSources")).sources.find((it) => it.sourceReference);
  assert.match((await client.ask("source", bundled)).content, /define-library/);
  const locations = await client.ask("breakpointLocations", { source: { path }, line: 21 });
  assert.deepEqual(locations.breakpoints.map((it) => it.column), [30, 38]);
  assert.equal((await client.ask("segue/continuations")).total, 4);
  await client.ask("stackTrace", await client.ask("segue/continuation", { id: 2 }));
  await assert.rejects(client.ask("scopes", { frameId: 999 }), /no frame 999/);

  const { variablesReference } = scopes[0];
  await client.ask("setVariable", { variablesReference, name: "n", value: "0" });
  const ended = [client.assertOutput("stdout", "1111\n"), client.waitForEvent("terminated")];
  await Promise.all([...ended, client.continueRequest(thread)]);
});

session("steps go forward and back", async (client) => {
  await client.open(fixture("shot-twice.scm"), { stopOnEntry: true });
  assert.equal((await client.move("configurationDone")).reason, "entry");
  await client.ask("setFunctionBreakpoints", { breakpoints: [{ name: "yield" }] });
  assert.equal((await client.move("continue")).reason, "function breakpoint");
  const { frame } = await client.move("stepIn");
  const { targets } = await client.ask("stepInTargets", { frameId: frame.id });
  assert.deepEqual(targets.map((it) => it.label), ["(enqueue! k)"]);
  assert.equal((await client.move("stepIn", { ...thread, targetId: targets[0].id })).frame.line, 7);
  const lines = [];
  for (const command of ["stepOut", "next", "stepBack", "reverseContinue"]) {
    lines.push((await client.move(command)).frame.line);
  }
  assert.deepEqual(lines, [18, 19, 18, 15]);
  const { stackFrames } = await client.ask("stackTrace", thread);
  assert.equal((await client.move("restartFrame", { frameId: stackFrames[1].id })).frame.line, 22);
  assert.equal((await client.move("restart", {})).reason, "entry");
  await client.pauseRequest(thread);
  await Promise.all([client.waitForEvent("terminated"), client.terminateRequest()]);
});

session("every kind of breakpoint stops", async (client) => {
  const path = fixture("shot-twice.scm");
  await client.open(path);
  const breakpoints = [
    { line: 12, logMessage: "resuming {k}", hitCondition: "1" },
    { line: 12, hitCondition: "soon" },
  ];
  const set = await client.ask("setBreakpoints", { source: { path }, breakpoints });
  assert.deepEqual(set.breakpoints.map((it) => it.verified), [true, false]);
  const filterOptions = [{ filterId: "capture", condition: "(null? ready)" }];
  await client.ask("setExceptionBreakpoints", { filters: ["uncaught"], filterOptions });
  const { frame } = await client.move("configurationDone");
  assert.equal((await client.ask("exceptionInfo", thread)).exceptionId, "capture");
  assert.equal((await client.ask("dataBreakpointInfo", { frameId: frame.id, name: "k" })).dataId, null);
  const { dataId } = await client.ask("dataBreakpointInfo", { name: "ready" });
  await client.ask("setDataBreakpoints", { breakpoints: [{ dataId, hitCondition: "2" }] });
  assert.equal((await client.move("continue")).reason, "data breakpoint");
  const logged = client.assertOutput("console", "resuming #<continuation 1 one-shot>\n");
  const [, stop] = await Promise.all([logged, client.move("continue")]);
  assert.equal(stop.reason, "exception");
  assert.equal((await client.ask("exceptionInfo", thread)).exceptionId, "second shot");
  assert.equal((await client.move("segue/goto", { id: 1, moment: "shot" })).frame.line, 12);
  assert.equal((await client.ask("threads")).threads[0].id, 1);
});
