/** The requests that help while typing: hover, completion and signature help. */

import {
  type CompletionItem,
  CompletionItemKind,
  type ServerCapabilities,
  type SignatureInformation,
} from "vscode-languageserver/node";
import { presentExplanation } from "../explain/line.ts";
import { type Candidate, completionAt } from "../ide/completion/completion.ts";
import { hoverAt } from "../ide/descriptions/hover.ts";
import { type SignatureChoice, signatureHelpAt } from "../ide/descriptions/signature-help.ts";
import type { View } from "../ide/workspace/view.ts";
import { formatExplanation } from "../report/explanation.ts";
import { markup } from "./markup.ts";
import type { Session } from "./session.ts";

const COMPLETION_KINDS: Readonly<Record<Candidate["role"], CompletionItemKind>> = {
  module: CompletionItemKind.Module,
  class: CompletionItemKind.Class,
  function: CompletionItemKind.Function,
  method: CompletionItemKind.Method,
  property: CompletionItemKind.Property,
  attribute: CompletionItemKind.Field,
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  type: CompletionItemKind.TypeParameter,
  argument: CompletionItemKind.Variable,
  keyword: CompletionItemKind.Keyword,
};

export function serveAssistance(session: Session): ServerCapabilities {
  const { connection, documents, addresses, client } = session;
  connection.onHover((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const hover = hoverAt(view, offset);
      if (!hover) return undefined;
      const { span, code, texts, explanation } = hover;
      const plain = explanation && presentExplanation(addresses.folderFor(view.module.path), explanation);
      const chain = plain ? [formatExplanation(plain).trimEnd()] : [];
      const contents = markup(client.textDocument?.hover?.contentFormat, code, [...chain, ...texts]);
      return { contents, range: documents.range(view.module, span) };
    }),
  );
  connection.onSignatureHelp((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const help = signatureHelpAt(view, offset);
      const signatures = help?.signatures.map((choice) => signatureInformation(session, choice)) ?? [];
      return help && { ...help, signatures, activeParameter: signatures[help.activeSignature].activeParameter };
    }),
  );
  serveCompletion(session);
  return {
    hoverProvider: true,
    signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: ["=", ")"] },
    completionProvider: { triggerCharacters: ["."], resolveProvider: true },
  };
}

function signatureInformation({ client }: Session, choice: SignatureChoice): SignatureInformation {
  const { label, parameters, documentation, activeParameter } = choice;
  const support = client.textDocument?.signatureHelp?.signatureInformation;
  const takesOffsets = support?.parameterInformation?.labelOffsetSupport;
  return {
    label,
    parameters: parameters.map(({ start, end }) => ({ label: takesOffsets ? [start, end] : label.slice(start, end) })),
    // An index past the end marks no parameter.
    activeParameter: activeParameter ?? parameters.length,
    ...(documentation !== null && { documentation: markup(support?.documentationFormat, null, [documentation]) }),
  };
}

function serveCompletion(session: Session): void {
  const { connection, documents, workspace, client } = session;
  /** The latest list, whose items the editor may ask about. */
  let latest: { readonly view: View; readonly candidates: readonly Candidate[] } | undefined;

  connection.onCompletion((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const { span, candidates } = completionAt(view, offset, workspace.catalogueFor(view.module.path));
      latest = { view, candidates };
      const range = documents.range(view.module, span);
      const width = String(candidates.length).length;
      const items = candidates.map(
        ({ label, role }, index): CompletionItem => ({
          label,
          kind: COMPLETION_KINDS[role],
          sortText: String(index).padStart(width, "0"),
          textEdit: { range, newText: label },
        }),
      );
      return { isIncomplete: false, items };
    }),
  );

  connection.onCompletionResolve((item, token) => {
    if (!latest) return item;
    const { view, candidates } = latest;
    const candidate = candidates.find(({ label }) => label === item.label);
    const details = session.answer(token, () => view.analysis.analyzer.run(() => candidate?.details(view)));
    if (!details) return item;
    const formats = client.textDocument?.completion?.completionItem?.documentationFormat;
    const { code, documentation } = details;
    return {
      ...item,
      detail: code,
      ...(documentation !== null && { documentation: markup(formats, null, [documentation]) }),
    };
  });
}
