// The part of markdown-it that the site uses. TypeDoc brings the parser along, but not its types.

export interface Token {
  type: string;
  content: string;
  children: Token[] | null;
  attrSet(name: string, value: string): void;
}

export interface ParserState {
  tokens: Token[];
  Token: new (type: string, tag: string, nesting: -1 | 0 | 1) => Token;
}

export interface Parser {
  core: { ruler: { push(name: string, rule: (state: ParserState) => void): void } };
  renderer: { rules: Record<string, () => string> };
}

/** A table's rows, the head first. A cell is its opening token and its inline content. */
export type Table = { open: Token; inline: Token }[][];
