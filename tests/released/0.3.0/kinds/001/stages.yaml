cmnmf_format: 1
version: 0.3.0
result: '001'
previous: null
inputs:
- name: diseased.tsv
  sha256: 09daf90ab390cc3e41378d1c22107a8c5cca8cd102ef935c864e02d11cdea1a5
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (symbol), disease 4 (disease_id)'
  content_sha256: 09daf90ab390cc3e41378d1c22107a8c5cca8cd102ef935c864e02d11cdea1a5
- name: terms.obo
  sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
  read_as: an OBO ontology of 29 terms, release unknown
  content_sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
- name: diseases.tsv
  sha256: 2a6260632b6e2c719308e41a5e1ef7e066120ef8f05677dd6bd4257783758287
  read_as: 'a table of names; columns: disease 1 (disease_id), name 2 (disease_name)'
  content_sha256: 2a6260632b6e2c719308e41a5e1ef7e066120ef8f05677dd6bd4257783758287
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
- name: tissues.tsv
  sha256: 5b74a5dde837b51191b72ac03ba239880c9cf15c956ba964f3ff10e6e7e4a3d6
  read_as: a table of numbers; genes in column 1; 4 features (tissue0, tissue1, tissue2,
    tissue3); 0% missing
  content_sha256: 5b74a5dde837b51191b72ac03ba239880c9cf15c956ba964f3ff10e6e7e4a3d6
stages:
  sources/human:
    key: 6432547ec0b70161a5c122639a4d909217bb141f0890ef241d8bafd2285c85a5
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
      sources/human/findings.npz: 5dc779689331e56e57a4d899f212520832089b9824821d7443849571d8d5fd26
      sources/human/run.yaml: 0c631de1222b821e18153147c4c9f8e783b80d4fd3f4eaf98d0c3009986e28d9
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
    key: d92353b2deafadccc90b553d250d80b7ed929e87240863111e9b6c6d1e3abc82
    outputs:
    - matrices/A1.npz
    - matrices/A2.npz
    - matrices/M.npz
    - matrices/findings.npz
    - matrices/run.yaml
    sha256:
      matrices/A1.npz: 0f1f45e375482b5b8b3c9ee11cd61fcc17588d9702550e49c87cf492c17057ef
      matrices/A2.npz: 1ceb47f8d390a3a7a8fb0f0771daa06fe77d04b7ff91fa2f93a8f6215e004f70
      matrices/M.npz: a1129b7582600a118846b52e2e74400507db8220569aba17f8ca994730942350
      matrices/findings.npz: 256f46f905a6f4254d92185734e59a8b0dfc52e03cbec0facb4893df78adcc8f
      matrices/run.yaml: 7978133d89ec483139abf5331f336a300f74087dff39bd6bc8c8d80d40acc40a
  factorize:
    key: d2de62fbab90c84c64e612db78b943e5ecc0cfe6a538421adc46aca7ad4f4917
    outputs:
    - factors.npz
    - loss.tsv
    - modules.tsv
    - phenotypes.tsv
    - run.yaml
    - summary.tsv
    sha256:
      factors.npz: 427d406301cdfea33e508abb46dee0e6b0486bac94b66902870c70f1695e3f05
      loss.tsv: 020ca42956d6b6f41fdd55ccc85dd949f7df8bcd81719fbae1ce27d1c02ec7fa
      modules.tsv: c0075115dc14c05884ff08c083d1fc46575aa84cab64584bb2516b09049ba30b
      phenotypes.tsv: 5872358cf88d2b2af8b81ab3bf1d4642ea5e6286db33b6c8c5f928da7e3d0708
      run.yaml: 6052ad2a77c2b5f648dba77c64390eeb46421c4f82d68e739419bd422e3d1dd4
      summary.tsv: 89e7ab9a6acc148e0537d6e1008a9656c31b65d7396fb4cc9468cbc7e243625c
  enrich_export:
    key: 4cfd0e5ced3494c888a49c54dde85bb66d2ab1cf93b3a0ca49b9c762ad3651c2
    outputs:
    - enrichment/background.txt
    - enrichment/cytoscape.tsv
    - enrichment/david.tsv
    - enrichment/gprofiler.txt
    - enrichment/lists/M001.txt
    - enrichment/lists/M002.txt
    - enrichment/lists/M003.txt
    - enrichment/lists/M004.txt
    - enrichment/modules.gmt
    - enrichment/run.yaml
    sha256:
      enrichment/background.txt: 845bf95d913fc5d127c93d39653765bc2a1ef2cc8687dd75329d77d6c510f6f8
      enrichment/cytoscape.tsv: f8744209da8a2ba63ab34febc227bea764d483b945938896ceedd4e1fb671a53
      enrichment/david.tsv: 1bbf4d930d3c04d7160c232adc3627f352ca28b8d0ad049b7a8e20a4e296e601
      enrichment/gprofiler.txt: adae61bd9d3c4d8a91e57bdfd0185d035fbdd2b1145a1c6a199e5035e409199a
      enrichment/lists/M001.txt: e530388a9b55d53ab59009af3ef38047888e443e930c7d77d6677ad62b578b88
      enrichment/lists/M002.txt: c083c7c663786fa5f860239795fe1e19d4e1065740803f1da26a95fe6cfd41b3
      enrichment/lists/M003.txt: b1787c1d3a57a5720cce0262d1ff96ab3b4adf492cf4f4df4aeaae21394d565d
      enrichment/lists/M004.txt: ef8de7a60e3c9c6c540b57294b915ee7b316102e1472f9ffeefe9a3b5f9a41a8
      enrichment/modules.gmt: fd68d720b2ca0c05330ad999a9266e49e4b60ac69a4eee501b7e06433819a171
      enrichment/run.yaml: 6b66bfb60a934fcdf837db5f2ac1d7132a3e6c0ea3f88d7387488234de41c211
  novel:
    key: 2fb88b6a3b47ebdfc69f6d9386ec5e7a416c88029aea42da40e61c45b8e7ccb1
    outputs:
    - novel.tsv
    sha256:
      novel.tsv: 2e4b5dd51f7e59d4a0895b88e822f97b2f52e3ba0b6d2699b90693937db54612
