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
- name: truth.gmt
  sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
  read_as: 'GMT; columns: set 1, description 2, genes from 3'
  content_sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
stages:
  build_matrices:
    key: 4695fb7c8b75e16cad8341c55d28894904e36cdde38d4ed63d5a0e5af42af1cf
    outputs:
    - matrices/A1.npz
    - matrices/A2.npz
    - matrices/M.npz
    - matrices/findings.npz
    - matrices/run.yaml
    sha256:
      matrices/A1.npz: 56023e40864304b0f726b14c2747e912db409dcb1414640fb1fb46467d4c954a
      matrices/A2.npz: 9056a6f704ca6e4ffd85c31c757dfb1e7294273334ee1927e326de4cee3b0ae4
      matrices/M.npz: 763561b3301d4d164c8ff0ce404d88d39bf78ddf47bc216dbc97eae35dd00e49
      matrices/findings.npz: 27fb9ea3cd7df53cc60c423f60bbd2b938b50955970cc1bc844166625ad8cecf
      matrices/run.yaml: 536129e830efe68b379c407f9f9be41983806427b2a32d989a1956de1e364618
  tune:
    key: 9c94c32d03c427b69faa8c8a7bf830dec4f4ae7e212961c651c7288b53e4e3dd
    outputs:
    - tune/best.yaml
    - tune/grid.tsv
    - tune/heatmap.png
    - tune/run.yaml
    - tune/scores.tsv
    sha256:
      tune/best.yaml: 4974ce1c22388d3b3bca1c0c60b1f99dc885c1a7544517280ab42e628e504818
      tune/grid.tsv: fd96f38ccc3fec268442d7f60ab4df1ef6e1c12223d9f708d8f37e0fea9e805b
      tune/heatmap.png: 2fcad307b84ed0fc2dcb1282dc222f6ea4b6841e788f5cc312ba75fc5c048d3f
      tune/run.yaml: a78499d2dd395aef141c0cc6661e93cba43f26b89d70b7d405cebe8e78f76b70
      tune/scores.tsv: b7b9475411ee1449ff448207141654d98376c31cde000cd976f0924b3e987a20
  factorize:
    key: 90a059f9d6247d874b3d3ce77e93027f8cac51bd99f303f513109af27fbdf7f2
    outputs:
    - factors.npz
    - loss.tsv
    - modules.tsv
    - phenotypes.tsv
    - run.yaml
    - summary.tsv
    sha256:
      factors.npz: 6529967d3a837596a3499f6d690e12e6c187479f4624e5649ebe33dfd14f93c0
      loss.tsv: e3d1c5c2b288bc84966be6650b94641918c078cc599bbffe078d8bbbd8d80dff
      modules.tsv: bf55c8492890d974fe7c67bb6fdcba96fe95dd335c8dad2771319c75e07ca009
      phenotypes.tsv: 2117cc16fb5a0567729a7521030b151cf1efa7d8e47197cbdfac6acbd51406bc
      run.yaml: a08e8b1e7e8fc2a2b95c2d55c478dee51f920130eff887f6d2a4de3c4652c335
      summary.tsv: e1602e0ce465b77c811b2fa4e80839c1f40cb99ac19c3e1d2e04a1f448486f48
  evaluate:
    key: 4a7807ea4b4dbb94a06e9fc002b7f8bf06a1cc82a4689cf00e1ff0e6bc156d35
    outputs:
    - scores.tsv
    sha256:
      scores.tsv: 725acab6fb685d26c5075f6fd4641b7016c0b303a89cbd5793fd7fe9e434eaf4
  enrich_export:
    key: af39520cc034935c69c8c7aea7d0f2c36181f84097e69b0de6a1bf75e6858412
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
      enrichment/cytoscape.tsv: 680425bfb6e1e94767bb393829b0dba0b54c0a7761dfc1ec2b515bcf261400ed
      enrichment/david.tsv: 1bbf4d930d3c04d7160c232adc3627f352ca28b8d0ad049b7a8e20a4e296e601
      enrichment/enrichment.tsv: c34f28447b193bcc5be94f75cdda8bfea4651deee083893ebfe32bf5a0ad7f27
      enrichment/gprofiler.txt: adae61bd9d3c4d8a91e57bdfd0185d035fbdd2b1145a1c6a199e5035e409199a
      enrichment/lists/M001.txt: e530388a9b55d53ab59009af3ef38047888e443e930c7d77d6677ad62b578b88
      enrichment/lists/M002.txt: c083c7c663786fa5f860239795fe1e19d4e1065740803f1da26a95fe6cfd41b3
      enrichment/lists/M003.txt: b1787c1d3a57a5720cce0262d1ff96ab3b4adf492cf4f4df4aeaae21394d565d
      enrichment/lists/M004.txt: ef8de7a60e3c9c6c540b57294b915ee7b316102e1472f9ffeefe9a3b5f9a41a8
      enrichment/modules.gmt: 57fa1985add78e9eb6bd453b2dbfac6577d900d2408e4f37d970e1c93e49e38b
      enrichment/run.yaml: 9fdb780e96e6d37b941544e4abbf26b044b4f6d0e2efc17de41dadea910443f1
      enrichment/top_terms.tsv: 59056f634e06624a5937d982170414d7e4da57347afcd6ba7b2667df86d0b49d
  candidates:
    key: 1ea0a8d865609b48b904e11531de70ecb418e7880b6444fb0767e8587dd824c4
    outputs:
    - candidates.tsv
    sha256:
      candidates.tsv: c7db9aeb7e254006d6e7e053807e9f03653eb4f91b2509ddc819929b7c44b62d
