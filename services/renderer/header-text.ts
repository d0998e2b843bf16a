// Node holds a header as one character a byte. The DevTools protocol holds it as text.

export const asHeaderBytes = (text: string): string => Buffer.from(text).toString('latin1');

export const asText = (headerBytes: string): string => Buffer.from(headerBytes, 'latin1').toString();
