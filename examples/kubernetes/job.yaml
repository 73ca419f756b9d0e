# Two pods with two ranks each. See README.md beside this file.
apiVersion: v1
kind: Service
metadata:
  name: train
spec:
  # Headless: it only gives each pod a name, such as train-0.train.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    job-name: train
---
apiVersion: batch/v1
kind: Job
metadata:
  name: train
spec:
  completionMode: Indexed
  # These two and --nnodes must be equal.
  completions: 2
  parallelism: 2
  # The launchers restart all ranks together. One pod that came back alone would find no job to join.
  backoffLimit: 0
  template:
    spec:
      subdomain: train
      restartPolicy: Never
      containers:
        - name: train
          image: train:latest
          imagePullPolicy: IfNotPresent
          command: [node_modules/.bin/allranks, run]
          args:
            - --nnodes=2
            - --nproc-per-node=2
            - --node-rank=$(NODE_RANK)
            - --master-addr=train-0.train
            - --max-restarts=3
            - train.js
          env:
            - name: NODE_RANK
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
            - name: ALLRANKS_SECRET
              valueFrom:
                secretKeyRef:
                  name: train
                  key: secret
          resources:
            requests:
              cpu: 2
