cmnmf_format: 1
version: 0.3.0
command: combine
options:
  jobs: null
  gene_info: null
  gene_info_columns: null
  synonyms: true
  keep_case: false
  taxon: null
  matches: null
  not_column: null
  keep: null
  gene_lists: null
  reference_columns: null
  reference_kind: auto
  min_score: null
  genetic: false
  cross_species: false
  orthologs:
  - orthologs.rpt
  network:
  - net.tsv
  sets: null
  features: null
  feature_columns: null
  ortholog_columns: null
  folders:
  - human
  - mouse
  out: matrices
inputs:
- name: A1.npz
  sha256: 56023e40864304b0f726b14c2747e912db409dcb1414640fb1fb46467d4c954a
- name: A2.npz
  sha256: 9056a6f704ca6e4ffd85c31c757dfb1e7294273334ee1927e326de4cee3b0ae4
- name: M.npz
  sha256: 763561b3301d4d164c8ff0ce404d88d39bf78ddf47bc216dbc97eae35dd00e49
- name: A1.npz
  sha256: 590c0ea15b7536ca097e0827f29252ea5e1f0c8a895344fff2d22631a7093bd6
- name: A2.npz
  sha256: 6e5ee5ed21b6a3b2c6abd11447ae932a326eedc89270f3a29302377da2297178
- name: M.npz
  sha256: abd52259ab857aaf33fc6e1bf6552b0d0b4b080dcf1bff71df2a527b49387a10
- name: orthologs.rpt
  sha256: 57ab09f9f955c81be42101eec86006985b62d6a5cf2f4c1766033080c59a8139
  read_as: 'MGI''s HMD report; columns: human 1, 2; mouse 3, 4'
- name: net.tsv
  sha256: 1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3
  read_as: 'a table of edges; columns: gene 1 (gene_a), gene2 2 (gene_b)'
ontology_release: ''
dropped:
  repeated: 6
taxon: '9606'
genes: 56
sources:
- source: human
  kind: annotations
  genes: 48
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 0
  columns: 29
  entries: 367
  joined: ''
  ontology_release: ''
- source: mouse
  kind: annotations
  genes: 56
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 8
  columns: 29
  entries: 336
  joined: by orthologs
  without_ortholog: 0
  genes_with_several_orthologs: 0
  orthologs_of_several_genes: 0
  taxon: '10090'
  ontology_release: ''
- source: net
  kind: network
  genes: 56
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 8
  columns: 56
  entries: 326
  joined: 48 by id
  unknown_genes: 0
  taxon: '9606'
  ontology_release: null
evidence:
  630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf: genes.tsv
  5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879: mouse.tsv
  1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3: net.tsv
outputs:
- A1.npz
- A2.npz
- M.npz
- findings.npz
