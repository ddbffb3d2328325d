cmnmf_format: 1
version: 0.3.0
result: '001'
previous: null
inputs:
- name: genes.tsv
  sha256: 630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (gene_symbol)'
  content_sha256: 630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf
- name: terms.obo
  sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
  read_as: an OBO ontology of 29 terms, release unknown
  content_sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
- name: mouse.tsv
  sha256: 5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (gene_symbol)'
  content_sha256: 5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879
- name: mouse.obo
  sha256: fc0c46a2860c9a83217ed5f6c4d2738f4c2829bc92c0b888dee10aef8cd2343b
  read_as: an OBO ontology of 29 terms, release unknown
  content_sha256: fc0c46a2860c9a83217ed5f6c4d2738f4c2829bc92c0b888dee10aef8cd2343b
- name: orthologs.rpt
  sha256: 57ab09f9f955c81be42101eec86006985b62d6a5cf2f4c1766033080c59a8139
  read_as: 'MGI''s HMD report; columns: human 1, 2; mouse 3, 4'
  content_sha256: 57ab09f9f955c81be42101eec86006985b62d6a5cf2f4c1766033080c59a8139
- name: net.tsv
  sha256: 1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3
  read_as: 'a table of edges; columns: gene 1 (gene_a), gene2 2 (gene_b)'
  content_sha256: 1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3
- name: truth.gmt
  sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
  read_as: 'GMT; columns: set 1, description 2, genes from 3'
  content_sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
stages:
  sources/human:
    key: 7dd5743cf9ef7d38de01ffaf1565f88803314a420d208d8107627f1f7fc84a3b
    outputs:
    - sources/human/A1.npz
    - sources/human/A2.npz
    - sources/human/M.npz
    - sources/human/findings.npz
    - sources/human/run.yaml
    sha256:
      sources/human/A1.npz: 56023e40864304b0f726b14c2747e912db409dcb1414640fb1fb46467d4c954a
      sources/human/A2.npz: 9056a6f704ca6e4ffd85c31c757dfb1e7294273334ee1927e326de4cee3b0ae4
      sources/human/M.npz: 763561b3301d4d164c8ff0ce404d88d39bf78ddf47bc216dbc97eae35dd00e49
      sources/human/findings.npz: 27fb9ea3cd7df53cc60c423f60bbd2b938b50955970cc1bc844166625ad8cecf
      sources/human/run.yaml: 971f4f2e5e2a29a93d540aee625f78f387b2414ffa24b52434901b269b27740a
  sources/mouse:
    key: 003e78dfe5d0f1bf18f4a82974770ff25db18e5831a92a2f510310ec83dc1c15
    outputs:
    - sources/mouse/A1.npz
    - sources/mouse/A2.npz
    - sources/mouse/M.npz
    - sources/mouse/findings.npz
    - sources/mouse/run.yaml
    sha256:
      sources/mouse/A1.npz: 590c0ea15b7536ca097e0827f29252ea5e1f0c8a895344fff2d22631a7093bd6
      sources/mouse/A2.npz: 6e5ee5ed21b6a3b2c6abd11447ae932a326eedc89270f3a29302377da2297178
      sources/mouse/M.npz: abd52259ab857aaf33fc6e1bf6552b0d0b4b080dcf1bff71df2a527b49387a10
      sources/mouse/findings.npz: 6c982232388fd045607be47e8d81c386a1589e3ab67b2e28eb4dc0ce68862484
      sources/mouse/run.yaml: 6ede3ac522b9dc92aa0af45e4f619c001c186de968517fb49394ea38bbaf2fee
  combine:
    key: b3e169f8fd901b7742056ccd029410e9f244b154602ab39a896d2b4e01da0571
    outputs:
    - matrices/A1.npz
    - matrices/A2.npz
    - matrices/M.npz
    - matrices/findings.npz
    - matrices/run.yaml
    sha256:
      matrices/A1.npz: 79311d7f3b3b5fc61867d6589d1aa826d8c8c960739c3a9cfc96d2b6a3f717af
      matrices/A2.npz: 8799a31de734c52c4c7260a464e07e594df12ae7d48473eaf46775311eb3db66
      matrices/M.npz: 7df475a88a20ed7d0e564e257cde17ee60dc6efe04835012aed80dc9e10198a6
      matrices/findings.npz: c186282bb1231be036cce21931f0019f75731e2e1c707d985bd02742599f3f56
      matrices/run.yaml: 09a4803ab513479e1ba6ff8effc41a3dda8e45db6da8dedbd13cfa60656c2575
  factorize:
    key: 2f156843f7acf6cf2e3a4500216988429358a05bb70cdc3de5b74d54079af778
    outputs:
    - factors.npz
    - loss.tsv
    - modules.tsv
    - phenotypes.tsv
    - run.yaml
    - summary.tsv
    sha256:
      factors.npz: 17581a911288cb8987d597cda04c3680f6ce481c033c99e0089f8e2dda618557
      loss.tsv: 5498a78f1a5427103b3bbd6e279d15559f6c884f997e8d4a73c9942ecda5346a
      modules.tsv: 25ea53a1e4047f5581da2e28b0e93e14b3c1f80ee635133d0cb0db677c932df8
      phenotypes.tsv: 24ceaab668bc4ec62b39b1e6f168e9d4dafccc9285193846976f4b864cd127a8
      run.yaml: 70bd7490ef6e32d392501d7b77bc00acf8d96d3f1a103f8593fd7e464b9682f0
      summary.tsv: 88b17efa21501d86b8b984a3bfcd48d46ecdb7ff45a9015cba09784c8d4046df
  evaluate:
    key: 9086e56141907823c0c1a6fba42d6a585638b2bd23336befce1a913c29dc8180
    outputs:
    - scores.tsv
    sha256:
      scores.tsv: 238641381c66763923885a7cdfc58611860368a60950ce73af70db4e3dc304ba
  enrich_export:
    key: 3f9dfc13cd21674591e07ea3bb00ef35ecd95d6db9840394c95d7f05ca44d7fd
    outputs:
    - enrichment/background.txt
    - enrichment/cytoscape.tsv
    - enrichment/david.tsv
    - enrichment/enrichment.tsv
    - enrichment/gprofiler.txt
    - enrichment/lists/M001.txt
    - enrichment/lists/M002.txt
    - enrichment/lists/M003.txt
    - enrichment/lists/M004.txt
    - enrichment/modules.gmt
    - enrichment/run.yaml
    - enrichment/top_terms.tsv
    sha256:
      enrichment/background.txt: 845bf95d913fc5d127c93d39653765bc2a1ef2cc8687dd75329d77d6c510f6f8
      enrichment/cytoscape.tsv: 3b09467331a3442bc7488e1ef364889c2006963bfd92a7c812b551eef59c6ae5
      enrichment/david.tsv: 548e8568b9cba45f641b827e0f9bcd2fd6117982166bcbced0db8a5990a3dad1
      enrichment/enrichment.tsv: 61dc14bcf70155c9f784e8ec76f47794db2a3dce5703cc62e4b054a566a64907
      enrichment/gprofiler.txt: a689d35f288aeda45268631e233fc1df2d6ac8c18a3a1e84ef0d47a5a26c626f
      enrichment/lists/M001.txt: c083c7c663786fa5f860239795fe1e19d4e1065740803f1da26a95fe6cfd41b3
      enrichment/lists/M002.txt: b1787c1d3a57a5720cce0262d1ff96ab3b4adf492cf4f4df4aeaae21394d565d
      enrichment/lists/M003.txt: e530388a9b55d53ab59009af3ef38047888e443e930c7d77d6677ad62b578b88
      enrichment/lists/M004.txt: ef8de7a60e3c9c6c540b57294b915ee7b316102e1472f9ffeefe9a3b5f9a41a8
      enrichment/modules.gmt: bf5e71e49d6c8d7f7357a8039e52f665c22dd8ecce88636338c72224e13dc4b0
      enrichment/run.yaml: 68d3d73c4bdf98767734586c1def82e4de27d60e75d361b1b09944677d735d61
      enrichment/top_terms.tsv: b5d813106bece5e3d9086bfe81e0643f1b27687a2ff3e13e506c51250ec8f37c
  novel:
    key: 63a262821da4853e82facdf69cbfc9e1437bb2fb65c78525c126c953ec90c0d6
    outputs:
    - novel.tsv
    sha256:
      novel.tsv: 0632069cab236ae4a6d20ca9b9206cf06769172508ee42c460cf582837c54104
