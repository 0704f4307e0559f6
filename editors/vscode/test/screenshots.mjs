// Takes the manual's pictures, or with --gallery every sample in every theme. editors/screenshots runs it.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Workbench } from './workbench.mjs';

const THEMES = { light: 'Light Modern', dark: 'Dark Modern', contrast: 'Dark High Contrast' };
const CLASSES = { light: 'vscode-light', dark: 'vscode-dark', contrast: 'vscode-high-contrast' };
const PICTURES = { chain: { file: 'vscode.png', theme: 'dark' }, threads: { file: 'threads.png', theme: 'light' } };
const [folder, isGallery] = process.argv.slice(2);
const samples = isGallery ? ['chain', 'generator', 'threads', 'backtracking', 'deep', 'shot-twice'] : Object.keys(PICTURES);

const workbench = new Workbench();
workbench.configure({ 'editor.fontSize': 13, 'editor.codeLens': false, 'breadcrumbs.enabled': false, 'editor.guides.indentation': false });
try {
  await workbench.start({ viewport: { width: 1440, height: 860 }, deviceScaleFactor: isGallery ? 1 : 1.5 });
  const { page, webview } = workbench;
  for (const sample of samples) {
    await workbench.debug(`${sample}.scm`);
    await webview.locator('.card.running').waitFor();
    for (const pane of ['Watch', 'Call Stack', 'Breakpoints']) await workbench.pane(pane, false);
    const tree = await workbench.pane('Continuations', true);
    await tree.getByText('Current chain').hover();
    const { x, y } = await tree.boundingBox();
    await page.mouse.move(x + 100, y);
    await page.mouse.down();
    await page.mouse.move(x + 100, 340, { steps: 3 });
    await page.mouse.up();
    for (const theme of isGallery ? Object.keys(THEMES) : [PICTURES[sample].theme]) {
      await workbench.chooseTheme(THEMES[theme]);
      await page.mouse.move(0, 0);
      await webview.locator(`body.${CLASSES[theme]}`).waitFor();
      // Nothing says when the editor has finished colouring and hinting.
      await sleep(isGallery ? 1000 : 4000);
      await page.screenshot({ path: join(folder, isGallery ? `${sample}-${theme}.png` : PICTURES[sample].file) });
    }
    await workbench.reset();
  }
} finally {
  await workbench.stop();
}
