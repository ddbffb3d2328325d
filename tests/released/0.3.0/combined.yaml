sources:
  human: {annotations: genes.tsv, ontology: terms.obo}
  mouse: {annotations: mouse.tsv, ontology: mouse.obo}
combine: {orthologs: orthologs.rpt, network: net.tsv}
factorize: {k: 4, z: 1}
evaluate: {reference: truth.gmt}
enrich-export: {gene-sets: truth.gmt}
novel: {top: 2}
