// The entry point: puts the extension's parts together.

import type * as vscode from 'vscode';
import { registerActions } from './actions';
import { registerLaunching } from './launch';
import { DiagramPanel } from './panel';
import { Server } from './server';
import { Stops } from './stops';
import { registerTree } from './tree';

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const stops = new Stops(context);
  registerLaunching(context);
  registerActions(context, stops);
  registerTree(context, stops);
  new DiagramPanel(context, stops);
  server = new Server(context);
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
