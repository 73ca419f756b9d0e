// What the builder tells the search about each place that it can lead to.

export interface SearchEntry {
  /** A section or a table row of a guide; a property of the API, or any other of its names. */
  kind: 'section' | 'row' | 'property' | 'name';
  /** Of several with one title, this is the one that a reader most likely means. */
  isMain?: boolean;
  /** From the site's folder. */
  url: string;
  title: string;
  /** The guide, module or class. */
  within: string;
  text: string;
}
