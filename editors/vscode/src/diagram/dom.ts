// Makes elements. Strings only ever become text nodes, which is what keeps program text as text.

type Child = Node | string | false | null | undefined;

export function html<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, ...children: Child[]) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Node[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function button(className: string, title: string, action: () => void, ...children: Child[]): HTMLButtonElement {
  const element = html('button', className, ...children);
  element.title = title;
  element.addEventListener('click', (event) => {
    event.stopPropagation();
    action();
  });
  return element;
}
