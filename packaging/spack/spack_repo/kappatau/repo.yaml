repo:
  namespace: kappatau
  api: v2.0
