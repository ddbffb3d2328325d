sources:
  human: {annotations: diseased.tsv, ontology: terms.obo, diseases: diseases.tsv}
  mouse: {annotations: mouse.tsv, ontology: mouse.obo}
combine: {orthologs: orthologs.rpt, network: net.tsv, sets: truth.gmt, features: tissues.tsv}
factorize: {k: 4, z: 1}
