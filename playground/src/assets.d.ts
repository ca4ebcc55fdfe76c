/** What the build supplies. */

declare const TYPESHED_PACK: string;

declare module "*.py" {
  const text: string;
  export default text;
}
