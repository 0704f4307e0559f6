//! The requests that lead from a name to other places.

use super::convert::symbol_kind;
use super::state::State;
use crate::features::calls::{self, Calls};
use crate::features::outline::{Symbol, outline};
use crate::features::{IsCancelled, navigation};
use crate::workspace::Analysed;
use segue_syntax::index::Role;
use tower_lsp::lsp_types::*;

impl State {
    pub fn definition(&mut self, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
        let (analysed, offset) = self.locate(&params.text_document_position_params)?;
        let places = navigation::definitions(analysed.view(), offset);
        Some(self.documents.locations(&places).into())
    }

    pub fn references(
        &mut self,
        params: ReferenceParams,
        is_cancelled: IsCancelled,
    ) -> Option<Vec<Location>> {
        let (analysed, offset) = self.locate(&params.text_document_position)?;
        let with_definition = params.context.include_declaration;
        let places = navigation::references(
            &mut self.workspace,
            &analysed,
            offset,
            with_definition,
            is_cancelled,
        );
        Some(self.documents.locations(&places))
    }

    pub fn highlights(
        &mut self,
        params: DocumentHighlightParams,
    ) -> Option<Vec<DocumentHighlight>> {
        let (analysed, offset) = self.locate(&params.text_document_position_params)?;
        let lines = self.documents.lines(analysed.view().source());
        let highlights = navigation::highlights(analysed.view(), offset).into_iter().map(|it| {
            let kind = match it.role {
                None | Some(Role::Assign) => DocumentHighlightKind::WRITE,
                Some(_) => DocumentHighlightKind::READ,
            };
            DocumentHighlight { range: lines.span(it.span), kind: Some(kind) }
        });
        Some(highlights.collect())
    }

    #[expect(deprecated, reason = "the field `deprecated` has to be given")]
    fn information(&self, symbol: &Symbol, parent: Option<&Symbol>) -> Option<SymbolInformation> {
        Some(SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol_kind(symbol.kind),
            location: self.documents.location(&symbol.place)?,
            container_name: parent.map(|parent| parent.name.clone()),
            tags: None,
            deprecated: None,
        })
    }

    #[expect(deprecated, reason = "the field `deprecated` has to be given")]
    pub fn document_symbols(
        &mut self,
        params: DocumentSymbolParams,
    ) -> Option<DocumentSymbolResponse> {
        let analysed = self.analyse(&params.text_document.uri)?;
        let symbols = outline(analysed.view());
        if !self.editor.nests_symbols {
            let flat = symbols
                .iter()
                .filter_map(|it| self.information(it, it.parent.map(|it| &symbols[it])));
            return Some(DocumentSymbolResponse::Flat(flat.collect()));
        }
        let lines = self.documents.lines(analysed.view().source());
        // The last list is for the outermost symbols. Each is built last first.
        let mut inside = vec![Vec::new(); symbols.len() + 1];
        let outermost = symbols.len();
        for (position, symbol) in symbols.into_iter().enumerate().rev() {
            let children: Vec<_> =
                std::mem::take(&mut inside[position]).into_iter().rev().collect();
            inside[symbol.parent.unwrap_or(outermost)].push(DocumentSymbol {
                kind: symbol_kind(symbol.kind),
                range: lines.range(symbol.extent),
                selection_range: lines.range(symbol.place.start..symbol.place.end),
                children: (!children.is_empty()).then_some(children),
                name: symbol.name,
                detail: None,
                tags: None,
                deprecated: None,
            });
        }
        Some(DocumentSymbolResponse::Nested(inside.pop()?.into_iter().rev().collect()))
    }

    pub fn workspace_symbols(
        &mut self,
        query: &str,
        is_cancelled: IsCancelled,
    ) -> Vec<SymbolInformation> {
        let found = self.symbols.search(&mut self.workspace, query, is_cancelled);
        let found: Vec<_> = found.into_iter().map(|it| (it.0.clone(), it.1.cloned())).collect();
        found
            .iter()
            .filter_map(|(symbol, parent)| self.information(symbol, parent.as_ref()))
            .collect()
    }

    fn item(&self, symbol: Symbol) -> Option<CallHierarchyItem> {
        let Location { uri, range: selection_range } = self.documents.location(&symbol.place)?;
        let range = self.documents.lines(&symbol.place.file).range(symbol.extent);
        let (name, kind) = (symbol.name, symbol_kind(symbol.kind));
        Some(CallHierarchyItem {
            name,
            kind,
            uri,
            range,
            selection_range,
            tags: None,
            detail: None,
            data: None,
        })
    }

    fn locate_item(&mut self, item: CallHierarchyItem) -> Option<(Analysed, u32)> {
        let document = TextDocumentIdentifier::new(item.uri);
        self.locate(&TextDocumentPositionParams::new(document, item.selection_range.start))
    }

    fn calls(&self, calls: Vec<Calls>) -> impl Iterator<Item = (CallHierarchyItem, Vec<Range>)> {
        calls.into_iter().filter_map(|(symbol, places)| {
            let ranges = self.documents.locations(&places).into_iter().map(|it| it.range);
            Some((self.item(symbol)?, ranges.collect()))
        })
    }

    pub fn prepare_calls(
        &mut self,
        params: CallHierarchyPrepareParams,
    ) -> Option<Vec<CallHierarchyItem>> {
        let (analysed, offset) = self.locate(&params.text_document_position_params)?;
        Some(vec![self.item(calls::callable_at(analysed.view(), offset)?)?])
    }

    pub fn incoming_calls(
        &mut self,
        item: CallHierarchyItem,
        is_cancelled: IsCancelled,
    ) -> Option<Vec<CallHierarchyIncomingCall>> {
        let (analysed, offset) = self.locate_item(item)?;
        let found = calls::incoming(&mut self.workspace, &analysed, offset, is_cancelled);
        let call = |(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges };
        Some(self.calls(found).map(call).collect())
    }

    pub fn outgoing_calls(
        &mut self,
        item: CallHierarchyItem,
    ) -> Option<Vec<CallHierarchyOutgoingCall>> {
        let (analysed, offset) = self.locate_item(item)?;
        let call = |(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges };
        Some(self.calls(calls::outgoing(analysed.view(), offset)).map(call).collect())
    }
}
