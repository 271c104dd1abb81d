<worksheet><si><t>Dia (mm)</t></si><numFmt numFmtId="164" formatCode="0\ &quot;in&quot;"/><cellXfs><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs>
<row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><t>stepover</t></is></c></row>
<row><c s="1"><f>1</f><v>0.25</v></c><c s="0"><v>0.4</v></c></row></worksheet>
