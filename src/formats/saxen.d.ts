declare module "saxen" {
  export class Parser {
    on(event: "openTag", handle: (name: string, attributes: () => Record<string, string>) => void): this;
    on(event: "closeTag" | "text" | "cdata", handle: (value: string) => void): this;
    on(event: "warn", handle: (warning: Error) => void): this;
    write(xml: string): this;
    end(): Error | undefined;
  }
  export function decode(text: string): string;
}
