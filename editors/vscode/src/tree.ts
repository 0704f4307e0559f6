// The Continuations view of the debug sidebar.

import * as vscode from 'vscode';
import { count, history, holders, MEANINGS, menuContext, ownContext, ownPlace, shortPlace, title } from './records';
import type { Continuations, Frame, Place, Segment, StackRecord, Status } from './records';
import type { Stops } from './stops';

/** A longer list of records is cut into ranges of this many. */
const RANGE = 100;

const ICONS: Record<Status, [icon: string, colour: string]> = {
  'one-shot': ['circle-large-outline', 'charts.blue'],
  'multi-shot': ['sync', 'charts.green'],
  promoted: ['arrow-circle-up', 'charts.yellow'],
  shot: ['error', 'charts.red'],
};

class Item extends vscode.TreeItem {
  recordId?: number;

  constructor(label: string, description: string, readonly children?: () => Item[]) {
    super(label, children ? vscode.TreeItemCollapsibleState.Collapsed : vscode.TreeItemCollapsibleState.None);
    this.description = description;
  }

  leadingTo(place: Place | undefined): this {
    this.command = place && { command: 'segue.reveal', title: 'Go to Source', arguments: [place] };
    return this;
  }

  withIcon(icon: string, colour?: string): this {
    this.iconPath = new vscode.ThemeIcon(icon, colour === undefined ? undefined : new vscode.ThemeColor(colour));
    return this;
  }
}

function frameItems({ frames, frameCount }: Segment): Item[] {
  const item = (frame: Frame) => new Item(frame.name, shortPlace(frame)).withIcon('debug-stackframe').leadingTo(frame);
  const rest = frameCount - frames.length;
  return [...frames.map(item), ...(rest > 0 ? [new Item('', count(rest, 'more frame')).withIcon('ellipsis')] : [])];
}

function recordItem(record: StackRecord): Item {
  const place = ownPlace(record);
  const details = [holders(record), ownContext(record), place && shortPlace(place)];
  const events = () => history(record).map(([event, at]) => new Item(event, shortPlace(at)).withIcon('history').leadingTo(at));
  const item = new Item(`${title(record)} ${record.status}`, details.filter(Boolean).join('  '), () => [...frameItems(record), ...events()]);
  item.id = `record ${record.id}`;
  item.recordId = record.id;
  item.contextValue = menuContext(record);
  item.tooltip = `Made by ${record.origin}. It ${MEANINGS[record.status]}.\n${record.size} of ${count(record.capacity, 'word')} in use.`;
  return item.withIcon(...ICONS[record.status]).leadingTo(place);
}

function recordItems(records: StackRecord[]): Item[] {
  if (records.length <= RANGE) return records.map(recordItem);
  return Array.from({ length: Math.ceil(records.length / RANGE) }, (_, index) => {
    const range = records.slice(index * RANGE, (index + 1) * RANGE);
    return new Item(`${index * RANGE + 1} to ${index * RANGE + range.length}`, '', () => range.map(recordItem));
  });
}

function sections({ current, records, running }: Continuations): Item[] {
  const others = new Map(records.map((record) => [record.id, record]));
  const chain = current.flatMap((id) => others.get(id) ?? []);
  current.forEach((id) => others.delete(id));
  const newestFirst = [...others.values()].reverse();
  const top = new Item('running', count(running.frameCount, 'frame'), () => frameItems(running)).withIcon('play');
  const section = (label: string, members: StackRecord[], first: Item[] = []) => {
    if (members.length + first.length === 0) return [];
    const item = new Item(label, String(members.length), () => [...first, ...recordItems(members)]);
    return Object.assign(item, { id: label, collapsibleState: vscode.TreeItemCollapsibleState.Expanded });
  };
  return [
    section('Current chain', chain, [top]),
    section('Suspended', newestFirst.filter((record) => record.status !== 'shot')),
    section('Shot', newestFirst.filter((record) => record.status === 'shot')),
  ].flat();
}

export function registerTree(context: vscode.ExtensionContext, stops: Stops): void {
  const view: vscode.TreeView<Item> = vscode.window.createTreeView('segue.continuations', {
    showCollapseAll: true,
    treeDataProvider: {
      onDidChangeTreeData: stops.onDidChange,
      getTreeItem: (item: Item) => item,
      async getChildren(item?: Item) {
        if (item) return item.children?.();
        const stop = await stops.view();
        if (stop.state !== 'stopped') {
          view.message = stop.state === 'failed' ? stop.message : 'Continuations show when the program stops.';
          return [];
        }
        const { total, records } = stop.now;
        view.message = total > records.length ? `The oldest and newest of ${count(total, 'record')}.` : undefined;
        return sections(stop.now);
      },
    },
  });
  context.subscriptions.push(view);
}
