import { onTestFinished } from 'vitest';

/** An element that is in the document until the test ends. */
export function container(tag = 'div') {
  const element = document.body.appendChild(document.createElement(tag));
  onTestFinished(() => element.remove());
  return element;
}
